#-
Off statistics;
Symbols x,y,z,n;
CFunctions f,g,h;
Vectors p,q;
Local F = g(1)*f(-10*x^2*y*(x-z)*(2-y)^2*(z+3)) + g(2)*f(x^3/4-2) + g(3)*f(y+1/y^2)
    + g(4)*f(3*p.q^2*h(1)*(x^2-y^2)) + g(5)*f(h(1)^2-h(2)^2) + g(6)*f(0,1,-5/7,x,-x,-p,2*p-4*q)
    + g(7)*f(2^65*(x*y-z)*(x*z-y)) + g(8)*f(x^6-1) + g(9)*f(x^2+y^2+1);
Local G = h(x^2-1,y^2-1);
FactArg f;
FactArg h,2;
Print +s;
.end
