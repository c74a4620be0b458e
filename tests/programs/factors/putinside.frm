#-
* Moving a term, or a part of it, into an argument.
Off statistics;
Symbols x,y;
Vectors p,q;
Index a;
CFunctions f,g;
Functions A,B;
#procedure check(?statement)
  Local F = 3/2*x*y*g(y)*A*B*p.q*p(a) - y + 1;
  `?statement';
  Print;
  .sort
  Drop;
  .sort
#endprocedure
#call check(PutInside f)
#call check(PutInside f,x,g)
#call check(AntiPutInside f,x,g)
#call check(PutInside A,p,B)
.end
