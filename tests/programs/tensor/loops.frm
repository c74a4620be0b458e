#-
* Which loop ReplaceLoop takes, where it starts, and its direction and sign.
Off statistics;
Symbols x,found;
Vector p;
Indices i1,...,i20,j1,...,j9,free=0;
Tensors f(antisymmetric),out;
CFunctions s(symmetric),legs;
Functions A(antisymmetric),B;
#procedure check(?size)
  Local Both = f(i1,i2,j1)*f(i1,i2,i3)*f(i3,i4,i5)*f(i4,i6,j2)*f(i5,i6,p);
  Local DeadEnd = f(i1,i2,j1)*f(i2,i4,i5)*f(i4,i6,j2)*f(i5,i6,j3);
  Local Tree = f(i1,i2,j1)*f(i2,i3,j2)*f(free,i3,j3)*f(free,i1,j4);
  Local Large = f(i1,i2,i3)*f(i3,i4,i5)*f(i5,i6,i7)*f(i7,i8,i9)*f(i9,i10,i4)
      *f(i10,i11,i12)*f(i12,i13,i14)*f(i14,i15,i16)*f(i16,i17,i13);
  if (findloop(f,arguments=3,`?size')) Multiply found;
  ReplaceLoop f,arguments=3,`?size',outfun=out;
  Print;
  .sort
  Drop;
  .sort
#endprocedure
#call check(loopsize=all)
#call check(loopsize=3)
#call check(loopsize<3)
#call check(loopsize=all,include=i4)
Local Four = s(i1,i2,j1,x)*s(i2,i3,j2,1+x)*s(i1,i3,j3,j4)*s(i1,i2);
Local Placed = B(1)*A(i1,j1,i2)*B(2)*A(i2,i1,j2)*B(3);
ReplaceLoop s,arguments=4,loopsize=all,outfun=legs;
ReplaceLoop A,arguments=3,loopsize=2,outfun=B;
Print;
.end
