#-
* Ratio does nothing if its first two symbols are the same.
Off statistics;
Symbols a,b,c;
Local F = 1/a/b + 1/a^2 + a;
Ratio a,a,c;
Print;
.end
