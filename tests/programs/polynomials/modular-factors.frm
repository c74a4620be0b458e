#-
Off statistics;
Off warnings;
Symbols u,v;
CFunction h;
Modulus PrintPowersOf(2) 11;
Local Common = h(1)*gcd_(5*u^2-5,3*u-3) + h(2)*gcd_((2*u+v)*(u+1),(2*u+v)*(v+3)) + h(3)*gcd_(u+1,u+2);
Print;
.sort
Modulus AlsoFunctions 11;
Drop;
Local Split = h(u^2-5) + h(4*u^3+4*u^2) + h(3*u+1) + h(u^2+1);
FactArg h;
Print +s;
.end
