#-
* The long names of the bracket statements, and the number of terms in a bracket.
Off Statistics;
Symbols x,y,z;
Indexes mu;
Set outer: x,y;
CFunctions f;
Local E = (x+y+z)^2 + f(mu)*x;
Brackets x;
Print;
.sort
Keep Brackets;
$size = termsinbracket_;
Multiply f($size);
ABrackets outer;
Print;
.sort
AntiBrackets z,f;
Print;
.sort
Drop E;
Local Inside = x*y*z + x*z^2;
Local Outside = x*y*z + x*z^2;
Local Short = x*y*z + x*z^2;
if (expression(Inside)) PutInside f,x,y;
if (expression(Outside)) AntiPutInside f,x,y;
if (expression(Short)) APutInside f,x;
Print;
.end
