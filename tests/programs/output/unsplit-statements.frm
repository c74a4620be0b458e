#: ContinuationLines 0
Off statistics;
Symbols a, b, c;
CFunction f;
ExtraSymbols array, w2;
Local F = (a + b + f(c))^12;
ToPolynomial;
.sort
Format C;
#write "F = %e", F(rest)
#write "%X"
#write "one = %1x, none = %9x;"
.end
