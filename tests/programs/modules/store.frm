#-
* Stored expressions carry their variables along; .global keeps declarations.
Off Statistics;
Symbol kept;
Table values(1:2);
Fill values(1) = kept;
.global
Symbols a,b,n;
Vectors p,q;
Index mu=n;
CFunctions f,g(symmetric);
Fill values(2) = 2;
Dimension 3;
Global Plain = a*f(b+kept,p)*g(a,b) + p.q*f(mu);
Global WithParameters(a,f) = f(a+b)*a^2;
Local Promoted = b;
Global Promoted;
Global Demoted = 1;
Local Demoted;
Print;
.store
Vector q;
CFunctions h,g(symmetric);
Symbols c,b;
Index nu;
Local Used = Plain + WithParameters(c,h) + Promoted*d_(nu,nu)*values(1)*values(2);
Local Demoted = d_(mu,mu);
Print;
.sort
Delete storage;
Local Plain = Used - f(mu)*p.q;
Print Plain;
.end
