#-
* What each kind of wildcard accepts as an argument.
#include names.h
Local Symbol = F(u) + F(3/2) + F(u+v) + F(P.Q) + F(G) + F(G(P)) + F(P) + F(a) + F(u*P); id F(s1?) = got(s1); `show'
Local Vector = F(P) + F(-Q) + F(u*P+K) + F(0) + F(a) + F(P+u); id F(l1?) = got(l1); `show'
Local Index = F(a) + F(0) + F(128) + F(129) + F(-1) + F(P) + F(u); id F(i1?) = got(i1); `show'
Local Name = F(G) + F(X) + F(T) + F(G(u)); id F(H?) = got(H); `show'
Local TensorName = F(G) + F(T); id F(U?) = got(U); `show'
Local Slots = T(P,a) + T(P,Q) + T(a,b) + T(P,2); id T(l1?,i1?) = got(l1,i1); `show'
Local Twice = G(u+1,1+u) + G(u,v) + G(2,2); id G(s1?,s1?) = got(s1); `show'
Local IndexTwice = G(Q,Q) + G(b,b) + G(3,3); id G(i1?,i1?) = got(i1); `show'
Local LiteralToo = G(v,u) + G(v,v); id G(u?,u) = got(u); `show'
Local Power = F(v) + F(v^3) + F(3*v^3) + F(u*v^3) + F(v^-2); id F(v^j?) = got(j); `show'
Local Product = F(u*w) + F(2*u*w) + F(u*v*w); id F(2*s1?*s2?) = got(s1,s2); `show'
Local NoSums = F(u+1); id F(s1?+1) = got(s1); `show'
Local Nested = F(G(1,H(u)),2) + F(G(2,H(u)),2) + F(G); id F(G(j?,H(s1?)),j?) = got(j,s1); id F(G(?x)) = got(?x); `show'
Local InnerMatchIsFinal = F(G(1,2))*H(1) + F(G(1,2))*H(2); id F(G(?x,j?,?y))*H(j?) = got(j); `show'
Local LongestFirst = F(u,0,v,0,w); id F(?x,0,?y) = got(G(?x),G(?y)); `show'
Local FieldTwice = F(1,2,1,2) + F(1,2,1) + F; id F(?x,?x) = got(?x); `show'
Local FieldsResume = F(4,5,6)*G(7,4); id F(?x,j?,?y)*G(?z,j?) = got(j,?y,?z); `show'
Local FieldIntoTensor = F(a,-P,Q); id F(?x) = T(?x); `show'
Local FieldOutOfTensor = T(a,P,2); id T(i1?,?x) = got(?x,i1); `show'
.end
