#-
* The order of terms in each sort mode.
#include names.h
#do mode = {lowfirst,highfirst,powerfirst,properorder}
On `mode';
Local Kinds = X + g_(1,P) + 1/(u+1) + u^D + F + fac_(u) + e_(a,b) + d_(a,b) + a + Q + Q(a) + P.Q + u + 1;
Local Symbols = (1 + u + 1/v)^2 + w^3/u;
Local Dots = (1 + P.P + P.K)^2 + v*P.P + 1/Q.Q;
Local Slots = T + T(a) + T(a,b) + T(2) + T(Q) + T(Q,a) + P(a) + P(a)*K(b) + K(a);
Local Sums = F(u+v) + F(2*u) + F(-u) + F(u^2) + F(1/3) + F(1+u) + F(u) + F(u,u) + F(1) + F;
Local Short = F(G) + F(2) + F(-2) + F(-Q) + F(a) + F(Q) + F(v);
Print;
.sort
Local Outside = (1 + u + F(v) + w)^2 + X*Y*u + Y*X;
Bracket u,F,X;
Print Outside;
.store
#enddo
.end
