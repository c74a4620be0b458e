#-
* The series of Lambert's function, which solves W*exp(W) = x. Each round of W = x*exp(-W) gains an
* order. The coefficient of x^n is (-n)^(n-1)/n!, so the difference from that sum is zero.

#define ORDER "8"

Off statistics;
Symbols x(:`ORDER'), w, n;

Local W = x;
#do round = 2, `ORDER'
    .sort
    #$earlier = W;
    Local W = x * sum_(n, 0, `round' - 1, (-w)^n * invfac_(n));
    id w = $earlier;
#enddo
.sort

Local Difference = W - sum_(n, 1, `ORDER', (-n)^(n-1) * invfac_(n) * x^n);
Print;
.end
