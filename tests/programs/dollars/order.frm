#-
* Variables are shared by all terms, which pass through a module depth first.
#include names.h
Local Input = u + v + w; #$n = 0; $n = $n + 1; Multiply got($n); `show'
Local Written = (u+v)*(j+k) + (u+v)*w*(j+k); #$n = 0; $n = $n + 1; Multiply got($n); `show'
Local Unmerged = (u+u)^2 + v - v; #$n = 0; $n = $n + 1; Multiply got($n); `show'
Local ReadLate = w; $n = 1; Multiply $n*(u+v); $n = $n + 4; `show'
Local ReadEarly = w; $n = 1; Multiply (u+v)*$n; $n = $n + 4; `show'
Local SplitLoop = 1; do $n = 1,2; Multiply u+v; Multiply got($n); enddo; `show'
Local AfterLoop = 1; do $n = 1,8,3; Multiply got($n); enddo; Multiply F($n); `show'
Local ThisTerm = -3/5*u^2*F(v); $t = term_; $c = coeff_; $n = count_(u,1,F,10); Multiply got($t,$c,$n); `show'
Local Parts = -3/5*u; $n = num_; $d = den_; Multiply got($n,$d); `show'
Local Inside = w; $x = (u+v)^2; inside $x; id u = 1 - v; endinside; Multiply got($x); `show'
Local Compared = u + u^2 + u^3; $n = count_(u,1)/2; if ($n >= 1) Multiply got($n); `show'
Local Spelt = u; Assign $n = 2 + 3; Multiply $n; `show'
.end
