#-
* The value of match() in each mode.
#include names.h
Local Multi = u^7*v^3; if (match(u^2*v) == 3) Multiply got; `show'
Local Functions = F(1)*F(2)*F(3)*u + F(1)*u; if (match(F(j?)) == 3) Multiply got; `show'
Local ScalarsMany = u^3; if (match(many,u) == 1) Multiply got; `show'
Local Once = F(1)*F(2); if (match(once,F(j?)) == 1) Multiply got; `show'
Local Only = u^2 + u^3; if (match(only,u^2)) Multiply got; `show'
Local AnyPower = v; if (match(u^j?)) Multiply got; `show'
Local Select = u*v + u*s1 + u*F(v); if (match(select,letters,u)) Multiply got; `show'
Local Vector = P.Q^3*T(P) + P.Q^3; if (match(P) == 2) Multiply got; `show'
Local TriesAgain = G(u)*G(w)*w; if (match(G(s1?)*s1?)) Multiply got; `show'
.end
