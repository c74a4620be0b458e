#-
* Partial fractions, for each sign and relative size of the powers.
Off statistics;
Symbols a,b,c,x;
CFunction f;
Local Poles = x*c/a^3/b^2;
Local Proper = b^2/a^3 + x*a/b^2;
Local Balanced = b^3/a^3 + x*a^2/b^2;
Local Improper = b^5/a^2 + x*a^4/b^3;
Local Left = a*b + 1/a + f(1/a/b);
Ratio a,b,c;
Print;
.end
