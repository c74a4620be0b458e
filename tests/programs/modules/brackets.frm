#-
* Brackets, and their use by the next module.
Off Statistics;
Symbols x,y,z;
Vectors p,q;
CFunctions f,g,spare;
Set both: x,y;
Local F = (x+y+z)*(1+f(x)+p.q);
Bracket+ both,p.q;
Print;
.sort
Skip F;
Local G = F[x] + z*F[y*p.q] + z^2*F[1] + F[x^2];
AntiBracket z;
Print;
.sort
Keep Brackets;
Drop G;
id x = 2;
Bracket z;
Print;
.sort
Collect g,spare,50;
Bracket g;
Print[];
.end
