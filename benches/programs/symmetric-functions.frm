* A Schur function in power sums, by the determinant of Jacobi and Trudi and Newton's identities.
#define ROWS "5"
Symbols n, m, j;
CFunctions complete, power, place;
Off statistics;
Local Schur = perm_(1, place, 1,...,`ROWS');
#do row = 1, `ROWS'
    id place(n?, ?rest) = complete({`ROWS' + 3 - 2*`row'} + n) * place(?rest);
#enddo
id place = 1;
id complete(n?neg_) = 0;
id complete(0) = 1;
.sort
#do n = {2*`ROWS' + 1}, 1, -1
    id complete(`n') = (power(`n') + sum_(j, 1, `n' - 1, power(j) * complete(`n' - j))) / `n';
    .sort
#enddo
id power(n?) = m^n - n;
Print;
.end
