#-
* Denominators and symbolic powers, which neither commute nor cancel.
#include names.h
Local Apart = 1/(u+1)/(v+1) - 1/(v+1)/(u+1) + u^D*v^D - v^D*u^D; `show'
Local Kept = G(u)/G(u) + v^D*v^D + (u+w)/(u+w); `show'
Local Monomial = 1/(3*v^2*G(u)*P.K) + 1/(3*u+3*v) + 1/Q(a); `show'
Local Squares = (u-w)^-2 + (1/(u-w))^2 + G(u)^-3 + G^-1 + 1/G; `show'
Local Numbers = 1^u + v*0^u + w*9^(1/2) + D*(2/3)^-2; `show'
Local Towers = (u^D)^2 + (v^D)^-1 + (w^3)^D + 1/u^D; `show'
Local Resolved = u^D/(v+D); Multiply replace_(D,2,v,w-2); `show'
Local SpeltOut = exp_(u+1,2) + exp_(v,D) + denom_(u+w) + denom_(2*w); `show'
Local TwoBelow = denom_(u+1,v); `show'
.end
