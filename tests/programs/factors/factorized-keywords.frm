#-
* The short names of the definitions of factorised expressions.
Off Statistics;
Symbols x,y;
LFactorized E = (x+1)*(y-2);
GFactorized H = 3*(x-y)^2;
Print;
.end
