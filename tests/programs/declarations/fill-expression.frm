#-
* Tables filled from the brackets of an expression.
Off Statistics;
Symbols x,y,a;
Vectors p,q;
CFunctions f,g;
Table zerofill,byPower(0:2,0:1);
Table sparse,byArgument(2);
Table sparse,withParameters(2,a?,p?);
Local F = (a+x+y)^2 + x^5;
Bracket x,y;
.sort
FillExpression byPower = F(x,y);
Drop F;
Local G = f(1,2)*(a+g(a+1)) + f(-3,0)*(a^2*p.q + g(-p,x)/a);
Bracket f;
.sort
FillExpression byArgument = G(f);
FillExpression withParameters = G(f);
Drop G;
.sort
Local H = g(byPower(0,0),byPower(1,0),byPower(1,1),byPower(2,1));
Local K = byArgument(1,2) + x*byArgument(-3,0) + byArgument(0,0);
Local M = withParameters(1,2,x+1,q) + withParameters(-3,0,2,q);
Print;
.end
