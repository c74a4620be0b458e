* A factor is contracted with a term that is in normal form already.
Off statistics;
Symbols D, E, x;
Indices a = D, b = D, c = D, d = D, e = E, fixed = 0;
Vectors p, q;
Tensors t, s(symmetric), u(antisymmetric);
NTensors n, m(symmetric);
CFunctions f, mark;
Table sparse, known(1);
Fill known(2) = x;
Local Reordered = mark * (t(a, c)*t(b, d) + s(c, a)*u(a, d) + u(d, a)*t(c) + e_(a, c, d, p));
Local Ordered = mark * (n(c)*n(a)*f(d) + m(a, d)*n(c) + g_(1, c, a, d)*g_(2, a));
Local Pairs = mark * (d_(a, c)*d_(b, d) + p(a)*q(b) + d_(a, b) + d_(a, e)*p(e) + d_(fixed, a));
Local Thrice = mark * (t(a, a)*p(b) + f(a)*f(a, b) + d_(a, c)*t(a));
Local LookedUp = mark * known(a);
id mark = d_(a, b) + d_(d, a)*x + q(a)*d_(c, 1) + d_(2, a)*d_(b, 2)*t(fixed);
.sort
Print +s;
.end
