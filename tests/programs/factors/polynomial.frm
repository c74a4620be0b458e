#-
* To extra symbols and back.
Off statistics;
Symbols x,y;
Vectors p,q;
Index a;
CFunctions f,g;
#procedure check(?option)
  Local F = f(x)^2*g(1/x)*y/x^2 + p.q^2/p.p*p(a) + q*g(y)/(x+y);
  ToPolynomial `?option';
  Print;
  .sort
  FromPolynomial;
  Print;
  .sort
  Drop;
  .sort
#endprocedure
#call check(onlyfunctions,g)
#call check(onlyfunctions)
#call check()
#write "%X"
Local Powers = f(x+y);
ArgToExtraSymbol f;
id f(x?) = x^3 + x^-2 + g(x);
.sort
FromPolynomial;
Print;
.end
