#-
* Renumber, on tensors alone and on terms with dummies elsewhere.
Off statistics;
Symbol x;
Vector p;
Indices i1,...,i9;
Tensors A(antisymmetric),T,S(symmetric),C(cyclic),R(rcyclic);
NTensor N;
CFunctions f,g(symmetric);
#do option = 0,1
  Local Vanishes = A(i1,i2)*S(i1,i2) + e_(i1,i2,i3,p)*g(i2,i3)*f(i1);
  Local Cycle = A(i1,i2,i3)*A(i4)*S(i5,i5)*C(i1,i4,i2,i3);
  Local Ranks = A(i1,i2,i3)*T(i3,i4)*C(i1,i5,i6)*C(i2,i7,i7)*C(i4,i5,i6);
  Local Reversed = N(i3,p)*N(i1)*S(i2,i4,i5)*R(i1,i5,i3,i2,i4);
  Local Equal = A(i1,i2,i3)*T(i1,i2,i3)*x + A(i1,i2,i3)*T(i3,i2,i1);
  Local Functions = g(i1,i2,i3)*f(i3,i4)*f(f(i2),i4)*p(i1);
  Local None = T(p)*x;
  Sum i1,...,i9;
  Renumber `option';
  Print;
  .sort
  Drop;
  .sort
#enddo
.end
