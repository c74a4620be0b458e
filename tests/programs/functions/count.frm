* count_ on a right-hand side sees the values of wildcards, and the vectors in its own arguments.
Off statistics;
Symbols x, y, n;
Vectors p, q, r;
CFunctions f, g, h, mark;
Tensor t;
Local Vectors = mark(1) * (1 + p.q + q.q + 1/q.r + t(q, q) + g(q) + g(-q, q) + g(q.r) + q.r^2*x);
Local Twice = mark(2) * (1 + p.q);
Local Wildcards = f(y) * y^3 * x + f(r) * p.q * q.r^2 + f(g) * g(1) * g(2) * h + f(3) * x^2;
Local Dots = f(r, q) * q.r^3 * p.q + f(p, p) * q.r;
Local Assigned = f(1, y) * y^2 * x;
id mark(1) = count_(q, 1, x, 100);
id mark(2) = count_(q, 1, q, 10);
id f(p?) = count_(p, 2) * mark;
id f(h?) = count_(h, 5) * mark;
id f(x?) = (1 + count_(x, 1)) * mark;
id f(p?, r?) = count_(p.r, 1, x, 1) * mark;
id f(1, x?) = count_(x, -1) * y;
Print +s;
.end
