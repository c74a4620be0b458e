#-
* The most space that the expressions took is reported at the end.
Off Statistics;
On TotalSize;
Symbols x,y,z;
CFunctions f;
Local Large = (x+y+z+f(x))^6;
Local Small = x - 1;
.sort
id z = 1 - x;
.sort
id y = 0;
.end
