#-
* DropCoefficient, DropSymbols and Denominators.
Off statistics;
Symbols x,y,passes;
Vectors p,q;
CFunctions f,den;
Function A;
Local Coefficient = -2/3*x*f(2*y) + 5 + p.q;
repeat;
  DropCoefficient;
endrepeat;
Print;
.sort
Drop;
Local Symbols = 7*i_*x^-2*y*f(x)*p.q + 3*x + 1;
DropSymbols;
Print;
.sort
Drop;
Local Fractions = A/(x+y)/(1+x) + f(1/(x+1/(1+y))) + 1/f(x) + 1/x;
Denominators den;
Print;
.end
