#-
* The codes of a Print statement that has a format string.
Off statistics;
Symbols x, y, aRatherLongNameForOneSymbol;
Vectors p;
CFunctions f;

#$sum = 1 - y/2;
Local F = 1 - x/2 + f(x, -p, 1 + y)*p.p + (x*y*aRatherLongNameForOneSymbol*f(2^200))^2;
Format C;
Print "[%t] [%T] [%$]", $sum;
Print "%r";
Print "no line feed, %";
Print "on thread %w";
.sort

Drop F;
Local G = -x*f(1 - y);
Identify f(?a$arguments) = f(?a, x);
Format normal;
Format nospaces;
Print "%t %$ %$", $sum, $arguments;
Print "A text that is exactly as long as a line is followed by an empty line...";
ModuleOption local $arguments;
.end
