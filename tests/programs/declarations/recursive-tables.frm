* Elements and built-in functions that are met many times.
Off statistics;
Symbols x, y, j, n;
Indices a, b, c, d;
Vectors p, q;
CFunctions f;
Functions A, B;
CTable chebyshev(0:12, x?);
NTable word(0:6);
Fill chebyshev(0) = 1, x;
Fill word(0) = A, B;
#do i = 2, 12
    Fill chebyshev(`i') = 2*x*chebyshev({`i'-1}, x) - chebyshev({`i'-2}, x);
#enddo
#do i = 2, 6
    Fill word(`i') = word({`i'-1})*word({`i'-2}) - A*word({`i'-2});
#enddo
Local Polynomials = chebyshev(12, y) + chebyshev(5, 1 + y) * chebyshev(5, 1/2);
Local Words = word(5);
Local Pairings = (p(a) + q(a)) * (p(b) - q(b)) * (d_(c, d) + x*p(c)*q(d)) * dd_(a, b, c, d);
Local Steps = f(1) + x*f(3) + y*f(3) + x*y*f(3);
id f(n?) = sum_(j, 1, 4, theta_(j, n) * x^j);
Print;
.end
