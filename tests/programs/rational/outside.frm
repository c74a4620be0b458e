#-
* What has stood in the function runs from the highest term down, until something sorts it anew.
Off Statistics;
Off Warnings;
Symbols u,k,l,m,n;
CFunctions h,j,frac;
.global
PolyRatFun frac;
Global Kept = frac(1+2*u,5*u-3);
Local Collected = m*(k*frac(1,u) + l*frac(2,u+1) + j(1) + 3);
Bracket m;
.sort
Skip Kept;
Collect h;
Print Collected;
.sort
Drop Collected;
Skip Kept;
Local Product = k*frac(1,u);
Multiply frac(2,u+1);
Print "%t";
ToPolynomial;
Print Product;
.sort
PolyRatFun;
Drop Product;
Local Quotient = Kept*h(1);
Local Scaled = Kept*h(2);
Local Captured = Kept*h(3);
id h(1)*frac(m?,n?) = m*n - k*j(n);
id h(2)*frac(m?,n?) = j(m,2*n,n);
id h(3)*frac(?a$both) = l;
id l = h($both);
Print;
.store
Local Loaded = Kept - frac(1+2*u,5*u-3);
Print;
.end
