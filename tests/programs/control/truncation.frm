* A count that discards straight after a product sees powers that only normalising brings out.
Off statistics;
Symbols x, y, D, n, root#3, small(:2);
Dimension D;
Indices a;
Vectors p, q;
CFunctions f;
Functions A;
Table shift(1:2);
Fill shift(1) = 1/x^4 + x;
Fill shift(2) = y;
Local Plain = (1 + x + y*x^2 + 1/x)^3 * (x^3 + f(x)*x^2 + p.q^2);
if (count(x, 1, y, -1, p.q, 1) > 2) Discard;
Print;
.sort
Drop Plain;
Local Hidden = x^3 + y;
Multiply 1 + x*shift(1) + x*y*shift(2);
if (count(x, 1) >= 3) Discard;
Multiply 1 + d_(a, a) + p(a)*q(a)*x;
if (count(D, 1, p.q, 1) < 1) Discard;
Multiply root^2;
Multiply root^2 + root^0;
if (count(root, 1) > 1) Discard;
Print;
.sort
Drop Hidden;
Local Limited = A(1)*small^2 + A(2)*small;
Multiply A(3)*small + small*exp_(small, -2)*A(4);
if (count(small, 1) <= 0) Discard;
Print;
.end
