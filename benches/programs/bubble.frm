* A recurrence in two indices with rational functions of two symbols, as integration by parts gives.
#: MaxTermSize 2M
#: WorkSpace 200M
Symbols d, s, n, m;
CFunctions rat, B, T;
PolyRatFun rat;
Off statistics;
Local F = B(26, 22);
#do step = 1, 47
    id B(n?, m?) = B(max_(n, m), min_(n, m));
    id B(n?{>1}, m?pos_) = rat(1, (n - 1) * s * (s - 4)) * (
        + B(n - 1, m) * rat(s * (2*m + n - 1 - d) + 2*(n - 1) - 2*m, 1)
        + B(n, m - 1) * rat((n - 1) * (s - 2), 1)
        + B(n - 2, m + 1) * rat(2*m, 1));
    id B(n?, 0) = T(n);
    id B(0, n?) = T(n);
    .sort
#enddo
repeat id T(n?{>1}) = T(n - 1) * rat(2*n - 2 - d, 2*n - 2);
.sort
Multiply replace_(s, 5);
Print;
.end
