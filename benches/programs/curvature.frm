* The Ricci scalar of a metric that is close to flat, in components, as a series.
#define ORDER "4"
Symbols e(:`ORDER'), x1,...,x4, i, j, k, l, n;
CFunctions entry, slope, pending;
Table h(1:4, 1:4);
Table dh(1:4, 1:4, 1:4);
Table inverse(1:4, 1:4);
Table connection(1:4, 1:4, 1:4);
Off statistics;
#procedure Differentiate
    #do i = 1, 4
        id slope(`i') * x`i'^n? = n * x`i'^(n - 1);
    #enddo
#endprocedure
#do i = 1, 4
#do j = 1, 4
    Fill h(`i', `j') = e * (x`i'*x`j' + {`i' + `j'}*x{(`i'*`j') % 4 + 1});
    #do k = 1, 4
        Fill dh(`k', `i', `j') = e * (delta_(`k', `i')*x`j' + delta_(`k', `j')*x`i'
            + {`i' + `j'}*delta_(`k', {(`i'*`j') % 4 + 1}));
    #enddo
#enddo
#enddo
Local Inverse = sum_(i, 1, 4, pending(i, i));
#do order = 0, `ORDER'
    id pending(i?, j?) = entry(i, j) - sum_(k, 1, 4, pending(i, k) * h(k, j));
    Bracket entry;
    .sort
#enddo
FillExpression inverse = Inverse(entry);
Drop Inverse;
Local Connection = sum_(i, 1, 4, sum_(j, 1, 4, sum_(k, 1, 4, entry(i, j, k)
    * sum_(l, 1, 4, inverse(i, l) * (dh(j, l, k) + dh(k, l, j) - dh(l, j, k)) / 2))));
Bracket entry;
.sort
FillExpression connection = Connection(entry);
Drop Connection;
Local Ricci = sum_(i, 1, 4, sum_(j, 1, 4, sum_(k, 1, 4, entry(i, j) * (
    slope(k) * connection(k, i, j) - slope(j) * connection(k, i, k) + sum_(l, 1, 4,
    connection(k, k, l) * connection(l, i, j) - connection(k, j, l) * connection(l, i, k))))));
#call Differentiate
.sort
id entry(i?, j?) = inverse(i, j);
.sort
Multiply replace_(x1, 1, x2, 2, x3, -1, x4, 3);
Print;
.end
