#-
* ToTensor with each option, and back with ToVector.
Off statistics;
Vectors p,q,r;
Indices a,b;
Tensors T,U;
CFunction f;
Set others: q;
#procedure check(?options)
  Local All = p.p*p.q^2*p.r*p(a)*U(p,b,p)*f(p);
  Local Merged = T(b)*p(a) + T(a)*T(b);
  Local Inverse = p.r/p.q + e_(p,q,r,a);
  ToTensor `?options';
  Print;
  .sort
  #$vector = p;
  ToVector T,$vector;
  Print;
  .sort
  Drop;
  .sort
#endprocedure
#call check(p,T)
#call check(T,p)
#call check(nosquare,p,T)
#call check(functions,p,T)
#call check(!q,p,T)
#call check(!others,p,T)
.end
