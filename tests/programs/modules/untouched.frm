* Most terms go past the sort, while new ones cancel, join or fall between them.
Off statistics;
Symbols x, y, n;
CFunctions f, rat;
Local F = sum_(n, 1, 30, f(n) * x^mod_(n,4));
.sort
id f(7) * x^3 = -f(8) + f(15/2) * y;
id f(30) * x^2 = f(1) * x;
Print;
Bracket x;
.sort
Keep Brackets;
id x^3 = x^2;
Bracket x;
Print;
.sort
PolyRatFun rat;
id f(2) = f(6) * rat(1, 1 + y);
.sort
id f(10) = f(6) * rat(y, 1 + y);
Print;
.end
