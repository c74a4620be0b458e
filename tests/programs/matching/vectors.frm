#-
* Vectors, components and deltas.
#include names.h
Local Everywhere = P(a) + P.P + P.K/P.Q + T(P,a) + F(P) + e_(P,Q,a) + g_(1,P); id P = Q - K; `show'
Local Together = P.Q*T(P,Q); id P = K; also Q = 2*P; `show'
Local AnyVector = P.Q + K(a); id l1?{P,Q} = u*l1; `show'
Local Component = P(a) + P(2) + P.Q + T(P) + Q(a); id P(i1?) = got(i1); `show'
Local AnyComponent = P(a)*Q(b); id l1?(i1?) = got(l1,i1); `show'
Local FirstComponent = Q(a)*Q(c) + Q(c); id Q(i1?{c,d}) = got(i1); `show'
Local Delta = d_(a,b)*d_(c,d) + P(a); id d_(i1?,i2?) = got(i1,i2); `show'
Local DeltaTurned = d_(a,b); id d_(i1?{b,c},i2?) = got(i1,i2); `show'
Local LeadingDelta = d_(a,b)*d_(c,d) + d_(c,d); id d_(d,i1?) = got(i1); `show'
Local SumAsIndex = F(P-2*K); id F(i1?) = G(i1); `show'
Local SumAsVector = F(P-2*K); id F(l1?) = G(l1)*T(l1); `show'
Local SumBelow = F(P+K); id F(l1?) = Q.Q/l1.l1; `show'
Local MinusVector = F(P) + G(-P) + H(P+Q); id F?(-l1?) = got(F,l1); `show'
.end
