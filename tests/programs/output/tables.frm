#-
* PrintTable lists a dense table by index, and a sparse one in the order of filling.
Off statistics;
Symbols x, y, n;
CFunctions f;
Table dense(0:1, -1:0);
Table, sparse, scattered(1);
Table, sparse, collected(1);

Fill dense(1,0) = 2*x*y/3 - 5;
Fill dense(0,-1) = -f(x, 2) + y^-2;
Fill scattered(7) = (1 + x)^2*y;
Fill scattered(-3) = 0;
Fill scattered(4) = x + scattered(7);
PrintTable dense;
PrintTable +s scattered;
.sort

Local F = f(1)*(1 + x + y)^5 - f(2)/2;
Bracket f;
.sort
FillExpression collected = F(f);
PrintTable collected;
.end
