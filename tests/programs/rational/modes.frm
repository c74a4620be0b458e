#-
Off Statistics;
Symbols d,u,k,l,n;
CFunctions h,frac,carf;
PolyRatFun frac,carf(expand,d,3);
Local Single = h(1)*frac(2,3*d-d^3) + h(2)*frac(d^3,2-d) + h(3)*frac((1-d)^7) + 5/2*h(4) + h(5)*carf(3+d,d^2);
Local Product = frac(1/d+d^5)*frac(1,1+2*d)*k + frac(u+d,1-d)*frac(1,2+d)*l;
Local Sum = frac(1,d^3) + frac(1,2-d) + k*(frac(1,d-d^2) - frac(1,d));
Print +s;
.sort
Drop Product;
Multiply 3*u;
Print Sum;
.sort
Multiply frac(1,1);
Print Sum;
.sort
Drop;
Local Chain = h(16);
repeat id h(n?pos_) = frac(n*d+d,n*d+n-3)*h(n-1);
Print;
.sort
Multiply 2*frac(1,7-d);
Print "%t";
.sort
Off flint;
PolyRatFun frac,carf(divergence,d);
Drop;
Local Worst = 4*h(1)*frac(2+d,u*d^3+d^4) + h(2)*(frac(1,d) - frac(1,d)) + h(3)*(frac(d^2,1) + frac(d,3))
  - 9*h(4) + h(5)*carf(d^2,d+1)*frac(d^3,2) + h(6)*(frac(d,1) + 3) + k - k;
Print +s;
.sort
Print +s;
.end
