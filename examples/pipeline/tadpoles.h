* A library for one-loop vacuum integrals with a mass M, in D dimensions.
*
* Den(n) is 1/(k.k + M^2)^n, and the result is a multiple of Tadpole, the integral of Den(1).

Symbols D, M, Tadpole, n;
Dimension D;
Vector k;
Tensor Rank;
CFunctions Den, rat;
PolyRatFun rat;

#procedure Integrate
* The average over the directions of k. The ranks 0, 2, 4, ... divide by 1, D, D*(D + 2), ...
    ToTensor nosquare, k, Rank;
    id Rank(?a) = dd_(?a) * Den(0, nargs_(?a)/2);
    repeat id Den(0, n?pos_) = Den(0, n - 1) * k.k * rat(1, D + 2*n - 2);
    id Den(0, 0) = 1;
    .sort:average;

    repeat id k.k * Den(n?) = Den(n - 1) - M^2 * Den(n);
    id Den(n?neg0_) = 0;
    repeat id Den(n?{>1}) = Den(n - 1) * rat(2*n - 2 - D, 2*n - 2) / M^2;
    id Den(1) = Tadpole;
    .sort:reduce;
#endprocedure
