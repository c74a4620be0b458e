#-
* Every condition, and their folding from left to right.
Off Statistics;
Symbols x,y,n;
Vectors p,q;
Indices i,j,k;
CFunctions f,g,yes,v(symmetric);
Tensor t;
Set linear: f;
#$limit = 2;
Local F = x^2*y/2 - 3*x^3*f(p) + p.q*t(p)*p(i) + g(f(y));
Local G = 6*v(i,j,1)*v(j,i,2);
if (count(x,1,y,-1) == 1) Multiply yes(1);
if (count(p,1) = 3) Multiply yes(2);
if (count(p+d,1,p.q,1) >= $limit) Multiply yes(3);
if (count(p+?linear,1)) Multiply yes(4);
if (match(x) > 2) Multiply yes(5);
if (match(only,x^2) != 0) Multiply yes(6);
if (coefficient <= -3) Multiply yes(7);
if (coeff == 1/2) Multiply yes(8);
if ((coeff == multipleof(3)) && (count(x,1) != multipleof(2))) Multiply yes(9);
if (expression(G,Absent)) Multiply yes(10);
if (occurs(y,q)) Multiply yes(11);
if (findloop(v,arguments=3,loopsize=2)) Multiply yes(12);
if (1 || 0 && 0) Multiply yes(13);
if (0 && 1 == 0) Multiply yes(14);
if ((5) == 5) Multiply yes(15);
ChainIn yes;
Print +s;
.end
