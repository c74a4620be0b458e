#-
Off Statistics;
Symbols u,v,w,k,l;
CFunctions h,frac,carf;
PolyRatFun frac,carf;
Local Numbers = 5/6 + u/v - 7*h(1)*frac(4,6) + h(2)*frac(0,u);
Local Signs = h(1)*frac(2,v^3-u) + h(2)*frac(-u,1-u) + h(3)*frac(u/3+1/5,-10*w);
Local Poles = h(1)*frac(u^-2+v,v^-1+1) + h(2)*frac(1/u,1/u^3+1);
Local Inverse = 4*h(1)*carf(2*u,3+v) + h(2)*carf(u+1,u)*frac(u^2-1,u^3);
Local Powers = frac(u+1,v-2)^3*k + frac(1,u+1)^20*frac(u^2-1,2)^19*l;
Local Cancelled = frac(1,u-1) - frac(1,u+1) - frac(2,u^2-1) + k*(frac(u,u+v) + frac(v,u+v));
Local Irreducible = frac(u,u^2+u+1) - frac(u^2+2,u^3-1) + k*frac(u^4+4,u^2+2*u+2);
Local Big = frac(2^70*u+3,2^64*u-2^64) + frac(1,3^50*u^2-3^50) + k*frac(2^130*u^2-2^130,2^63*u+2^63);
Local Sparse = frac(u^3000-1,u^1500+1) + k*frac(1,u^2500);
Print +s;
.sort
Drop;
Local Harmonic = sum_(k,1,9,frac(k,u+k)) + l*sum_(k,1,4,frac(1,u+k*v+w));
Print +s;
.sort
On HighFirst;
Multiply frac(u+3,u-v)*(1+w);
Bracket w;
Print;
.sort
On LowFirst;
PolyRatFun;
Drop;
Local Plain = h(1)*frac(2+2*u,4) + h(1)*frac(1,u)*frac(1,v) + 3*k;
Print;
.sort
Multiply 2;
Print;
ModuleOption polyratfun = frac;
.sort
Table later(1:2);
Multiply 3*w;
Print;
.sort
On OldPRFSign;
PolyRatFun frac;
Drop;
Local Old = h(1)*frac(1,v^3-u) + h(2)*frac(v,v-u) + h(3)*frac(1,v-u) + h(4)*frac(3,1-u);
Print +s;
.end
