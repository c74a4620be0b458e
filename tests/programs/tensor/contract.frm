#-
* Contraction of pairs of Levi-Civita tensors.
Off statistics;
Symbol n;
Vectors p,q,r,k;
Indices a,b,c,d,i=n,u=2,v=2;
Tensors T,U;
Local Full = e_(a,b,c,d)^2;
Local Partial = e_(a,p,b,q)*e_(b,r,k,a);
Local OtherDimension = e_(i,p)*e_(i,q) + e_(a,r)*e_(a,k);
Local Cheapest = e_(p)*e_(q)*e_(u,v)^2;
Local Unequal = e_(p,q)*e_(r);
Local Survivor = e_(a,d)*e_(b,c)*T(a,b)*U(c,d);
Contract;
Print;
.sort
#procedure check(?option)
  Drop;
  .sort
  Local Many = e_(p)*e_(q)*e_(r)*e_(k)*e_(a)*e_(b)*e_(u,p)*e_(u,q);
  Contract `?option';
  Print;
  .sort
#endprocedure
#call check(0)
#call check(1)
#call check(2)
#call check(:2)
#call check(:1 0)
#call check(:1 3)
Drop;
Local Chain = e_(a,b,p,q)*e_(b,c,p,r)*e_(c,d,p,q)*e_(d,a,p,r);
Contract 0;
Print;
.end
