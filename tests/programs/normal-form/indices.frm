#-
* Contraction, and the numbering of dummy indices.
#include names.h
Local Traces = d_(a,a) + u*d_(big,big) + v*d_(free,free) + w*d_(2,2) + D*d_(2,3); `show'
Local Chains = d_(a,b)*d_(b,c)*d_(c,d) + d_(a,b)*P(a)*Q(b) + d_(K,a) + K(Q); `show'
Local AsWritten = d_(a,b)*F(a)*G(b) + u*d_(b,a)*F(a)*G(b); `show'
Local FirstSite = Q(c)*F(c)*G(c) + u*Q(c)*G(c)*F(c) + v*Q(c)*K(c)*F(c); `show'
Local NoSites = Q(c)*F(G(c)) + Q(c)*F(-c) + Q(free)*T(free) + Q(1)*T(1); `show'
Local Sites = Q(c)*T(c,a) + Q(c)*e_(a,c) + Q(c)*g_(1,a,c) + d_(c,2)*F(c); `show'
Local Dummies = F(c,a)*G(b,c)*F(a,d)*G(d,b); Sum a,b,c,d; `show'
Local Vanishing = Sym(a,b)*Anti(a,b) + F(a,b)*Anti(a,b); Sum a,b; Renumber 1; `show'
.end
