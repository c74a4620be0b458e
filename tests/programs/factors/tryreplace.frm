#-
* A replacement stays only if the term then sorts earlier.
Off statistics;
Symbols x,y;
Vectors p,q,r;
Indices a,b;
CFunctions f,g,odd(antisymmetric);
Local Symbols = f(y,x) + 2*f(x,y) + x^2*y;
Local Vanishes = odd(x,y);
Local Vectors = q.r*g(a,b) + g(b,a);
Local Functions = g(1);
TryReplace x,y,y,x;
TryReplace q,-p;
TryReplace a,b,b,a;
TryReplace g,f;
Print;
.end
