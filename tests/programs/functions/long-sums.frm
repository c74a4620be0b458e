* A sum_ that defines an expression is made in pieces, and its arguments are ordered by keys.
Off statistics;
Symbols x, y, n, m;
CFunctions f, g;
Local Long = sum_(n, 1, 9001, 2, n*x^mod_(n,3)) + y*sum_(n, 5, 4, n) + sum_(n, 2, -2, -2, g(n));
Local Arguments = sum_(n, -2, 2, sum_(m, -1, 1, f(n*x/2 + m*y) + f(2^70*n + m*g(n + x))));
Print;
.end
