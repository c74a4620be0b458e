* A Gram determinant of five sums of momenta, from contracted Levi-Civita tensors.
Vectors p1,...,p6, k1,...,k5;
Symbols s, t;
Dimension 5;

Local F = e_(k1,...,k5)^2;
Contract;
.sort
#do i = 1, 5
    id k`i' = p`i' + `i'*p{`i' % 5 + 1} - s*p6 + t*p{(`i' + 1) % 5 + 1};
    .sort
#enddo
id p1?.p1? = 0;
#do i = 1, 5
    id p`i'.p6 = s - `i'*t + 1;
#enddo
.sort
id p1?.p2? = 1;
Print;
.end
