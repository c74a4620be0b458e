#-
Off Statistics;
Symbols u,k;
CFunctions h,frac;
PolyRatFun frac;
Modulus 11;
Local Plain = h(1)*frac(13*u-1,u+14) + h(2)*(frac(6,u+1) + frac(7,u+2)) + h(3)*frac(22*u,u+1);
Print +s;
.sort
Modulus AlsoFunctions 11;
Drop;
Local Cancelled = h(1)*frac(u^2-5,1)*frac(1,2*u+8) + h(2)*(frac(5,u+1) + frac(6,u+1))
    + h(3)*(frac(1,u+2) + frac(3,2*u+1)) + h(4)*frac(2,1-u);
Print +s;
.end
