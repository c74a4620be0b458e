#-
* sum_ and sump_.
Off statistics;
Symbols x,y,j,k,n;
Vector p;
Index mu;
CFunctions f,g;
Function A;
Local Plain = sum_(j,-1,3,x^j*fac_(j+1));
Local Steps = sum_(j,1,8,3,f(j)) + sum_(j,2,-3,-2,g(j));
Local Empty = y + sum_(j,2,1,f(j)) + sum_(j,1,2,-1,f(j)) + sum_(j,1,2,0,f(j));
Local Nested = sum_(j,1,3,sum_(k,j,3,f(j,k)/k));
Local Outside = j*f(j)*sum_(j,1,2,g(j));
Local Components = sum_(mu,1,3,p(mu));
Local Decided = sum_(j,1,3,f(j)*theta_(j,2)*nterms_(x+j-3)) + sum_(mu,1,2,p(mu)*p(mu));
Local Later = sum_(j,1,n,j*y);
Local Products = sump_(j,1,4,x+j);
Local Ordered = sump_(j,6,0,-2,A(j));
Local Short = sump_(j,1,1,x) + y*sump_(j,1,0,x);
Print;
.sort
Drop;
NDrop Later;
Multiply replace_(n,5);
Print;
.end
