#-
Off statistics;
Symbols x,y,z,n;
CFunctions f,g,h;
Vectors p,q;
* Single terms, zeros and signs.
Local Terms = f(1,gcd_(-12,-18)) + f(2,gcd_(-12,18)) + f(3,gcd_(4/15,6/25)) + f(4,gcd_(0,0))
    + f(5,gcd_(0,3-y)) + f(6,gcd_(x^3/y^2,x/y*z)) + f(7,gcd_(6*x*g(1),4*x^2*g(1)+10*x*y*g(1)))
    + f(8,gcd_(p.q^3*z,p.q^2)) + f(9,gcd_(5*x+5));
* Sums, whose sign follows from the order of FORM's steps.
Local Sums = f(1,gcd_(x^3-8,x^2-4)) + f(2,gcd_(8-x^3,4-x^2)) + f(3,gcd_(y^3-x^3,x^2-y^2))
    + f(4,gcd_(3-x,5-y)) + f(5,gcd_(x^2/6-3/2,x/4+3/4)) + f(6,gcd_(1-x^400,1-x^600))
    + f(7,gcd_((x+y*z)*(1+z)*x,(x+y*z)*(2-y)*x^2,(x+y*z)^2*x))
    + f(8,gcd_(2/x+1,4/x^2-1)) + f(9,gcd_((g(1)-h(2))*(3+z),g(1)-h(2)))
    + f(10,gcd_((2^70*x+1)*(x+y),(2^70*x+1)*(x-y)));
* Of three or more, the longest has the last word on the sign.
Local Several = f(1,gcd_(z^2-5,3*z^2-15,z^4-5*z^2)) + f(2,gcd_(-6*x,6*x-12*x*y,-6*x-6*x^2-6*x^3))
    + f(3,gcd_(3*y^2-3,6-6*y^2,-6-9*y^3*z)) + f(4,gcd_(z^2-3,2*z^2-3,z^3+z-7));
Print +s;
.sort
On highfirst;
Drop;
Local High = f(1,gcd_(x^3-8,x^2-4)) + f(2,gcd_(8-x^3,4-x^2)) + f(3,gcd_(y^3-x^3,x^2-y^2));
Print +s;
.end
