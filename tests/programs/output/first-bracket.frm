#: ContinuationLines 4
* The line with the name of an expression does not count towards the limit of its first bracket.
Off statistics;
Symbols a, b, x, y;
Local F = a*(x/3 + 7*y + 1)^5 + b*(x + y)^9;
Format C;
Format 50;
Bracket a, b;
Print;
.end
