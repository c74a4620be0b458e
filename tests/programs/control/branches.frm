#-
* The long and short forms of if, and InExpression.
Off Statistics;
Symbols x,a,b,c,d;
Local F = 1+x+x^2+x^3;
Local G = x;
if (count(x,1) == 0);
  Multiply a;
elseif (count(x,1) == 1);
  Multiply b;
else if (count(x,1) == 2);
  Multiply c;
else;
  if (match(x)) if (match(a) == 0) Multiply d;
endif;
InExpression G;
  Multiply 5;
EndInExpression;
if (match(c)) Discard;
Print;
.end
