#-
* Traces in any dimension, with and without a symbol for the dimension minus four.
Off statistics;
Symbols n,eps,u;
Dimension n;
Vectors p,q,r,k;
Indices a,b,c;
Index i=n:eps;
Index j=n:eps;
Local Six = g_(1,p,q,r,k,a,b);
Local Contracted = g_(1,a,b,c,a,b,c);
Local Sandwich = g_(1,a,p,b,q,a,r,b,k);
Local One = g_(1,i,p,i,q) + g_(1,i,i);
Local Two = g_(1,i,p,q,i,r,k);
Local Three = g_(1,i,p,q,r,i,p,r,q);
Local Crossed = g_(1,i,j,p,i,j,q);
tracen,1;
Print;
.sort
UnitTrace u;
Drop;
Local Symbolic = gi_(1) + g_(1,p,a,q,a);
tracen,1;
Print;
.sort
UnitTrace 2;
Drop;
Local Numeric = g_(1,p,q) + g_(2,5_,p,q,r,k);
tracen,1;
trace4,2;
Print;
.end
