#-
* The Chisholm identity, by itself and as the first step of trace4.
Off statistics;
Symbols n,u;
Vectors p,q,r,k;
Indices a,b,rho=n;
#procedure check(?statement)
  Local Single = g_(1,p,a,q,r)*g_(2,k,a);
  Local Double = g_(1,a,p,b,q)*g_(2,b,k)*g_(3,a);
  Local Chiral = g_(1,6_,p,a,q,r)*g_(2,k,a,p);
  Local Odd = g_(1,p,q,r);
  Local Unshared = g_(1,p,q) + g_(1,rho,p)*g_(2,rho);
  `?statement',1;
  Print;
  .sort
  Drop;
  .sort
#endprocedure
#call check(chisholm)
#call check(chisholm,symmetrize)
#call check(trace4)
#call check(trace4,symmetrize)
#call check(trace4,nocontract)
UnitTrace u;
Local Scaled = g_(1,a,p)*g_(2,a);
chisholm,1;
Print;
.end
