#-
* The forms of the statistics, and the sizes that they and sizeof_ report.
Symbols x, y, z;
Vectors p, q;
Indices mu, nu;
CFunctions f, g, coefficient;
Tensors T;

Local Zero = 0;
Local Symbols = (x + y/3 + 2^20*z)^5;
Local ANameThatFillsItsColumnUp = (p.q + p.p*x + q.q)^3*(p(mu) + q(mu))*(d_(nu,1) + q);
Local Functions = (f(x, 1) + f(x, 2) + f(1 + x) + f(1 + y) + f(g) + g(x)*y)^2*(T(mu, p) + T(mu, q));
.sort:a label that is too long for its column;

Bracket x, f;
.sort:brackets;

Off compress;
.sort:uncompressed;

On compress;
On humanstats;
.sort:human;

Off humanstats;
On shortstats;
Drop ANameThatFillsItsColumnUp;
.sort

Local Size = sizeof_(Symbols) + x*sizeof_(Functions) + y*sizeof_(Zero);
Print Size;
.sort

Off shortstats;
PolyFun coefficient;
Drop Functions, Size;
Print Symbols;
.end
