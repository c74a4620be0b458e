#-
* Which functions of a term are taken, and where the right-hand side lands.
#include names.h
Local DeclaredFirst = G(4)*G(5)*G(6); id once G(k?)*G(j?) = got(j,k); `show'
Local Chain = G(1,2)*G(2,3)*G(3,1)*G(4,4); id G(s1?,s2?)*G(s2?,s3?) = got(s1,s3); `show'
Local FirstSearchIsGreedy = G(u)*G(w)*w; id G(s1?)*s1? = got(s1); `show'
Local OnceTriesAgain = G(u)*G(w)*w; id once G(s1?)*s1? = got(s1); `show'
Local LaterSearchesToo = G(u)*G(v)*G(w)*u*w; id G(s1?)*s1? = got(s1); `show'
Local ComponentsAreFinal = G(P)*G(K)*K(a); id once G(l1?)*l1?(i1?) = got(l1,i1); `show'
Local Adjacent = X*Y*Z + X*Z*Y + Y*X + X*F*Y; id X*Y = Here; `show'
Local NoSecondLook = Y*Y*Y*Z*Z; id Y*Z = 1; `show'
Local AnyName = X(1)*G(2)*T(a)/(u+v); id H?(?x) = Here(?x); `show'
Local AnyTensor = G(a)*T(a)*g_(1,a); id U?(i1?) = got(U,i1); `show'
Local SameName = F(1)*G(2) + G(1)*G(2); id H?(1)*H?(2) = got(H); `show'
Local AtTheFunction = X*Y*Z*G(7); id G(j?)*Y = Here(j); `show'
Local AtTheEnd = X*Y*u*G(7); id u = Here(u); also G(j?) = Here(j); `show'
Local Sides = X; Multiply Y; Multiply left Z; `show'
Local Substring = g_(1,a,P,Q,b); id g_(1,l1?,l2?) = Here(l1,l2); `show'
Local AnyLine = g_(1,a,Q,Q)*g_(2,P,P,b); id g_(i1?,l1?,l1?) = l1.l1*got(i1); `show'
Local NotGamma5 = g_(1,5_,a); id g_(1,i1?) = Here(i1); `show'
Local UnitMatrix = gi_(1) + g_(1,a); id gi_(1) = Here; `show'
Local StringEnd = g_(1,a,b)*X + X*g_(1,a,b); id g_(1,i1?)*X = Here(i1); `show'
Local SpeltOutPower = w^u*g_(1,a) + g_(1,a)*w^v; id exp_(w,s1?)*g_(1,a) = got(s1); `show'
.end
