#-
* Symbols and dot products, with fixed and wildcard bases and powers.
#include names.h
Local Signs = u^3 + u^-3 + u^-1; id u^-2 = got; `show'
Local Absent = 1 + u^4 + v/u; id u^j? = got(j); `show'
Local Negated = u^4 + u^-2; id u^-j? = got(j); `show'
Local AnyBase = 1 + v^2*w^5 + i_; id s1?^j? = got(s1,j); `show'
Local TwoBases = u*v^3 + u^3*v; id s1?*s2?^3 = got(s1,s2); `show'
Local FixedFirst = v^2 + u*v; id v*s1? = got(s1); `show'
Local SharedPower = u^4*v^2 + u^-1*v^-3 + u/v; id u^j?*v^j? = got(j); `show'
Local SharedExactly = u^2*v^2 + u^2*v^3; id only u^j?*v^j? = got(j); `show'
Local PowerFromArgument = F(2)*u^5 + F(4)*u + F(1); id F(j?)*u^j? = got(j); `show'
Local BuiltInSet = v^2/u + u*v^2; id s1?^j?pos_ = got(s1,j); `show'
Local RangeSet = v^2/u; id s1?^j?{>0} = got(s1,j); `show'
Local FullPowerOnly = u^2 + u^4; id u^j?{2,3} = got(j); `show'
Local Dots = P.Q^2*Q.K + K.K; id l1?.l2? = got(l1,l2); `show'
Local DotSwapped = P.Q + Q.K + P.K; id l1?.Q = got(l1); `show'
Local Squares = P.P*P.Q/K.K^2; id many l1?.l1?^j?!{0,} = got(l1,j); `show'
Local Opaque = u^v + u^2; id u^j? = got(j); `show'
.end
