#-
* Merge is another name for Shuffle.
Off Statistics;
Symbols x,y;
CFunctions f;
Local E = f(x,1)*f(y) + f(x)*f(x)*f(2);
Merge f;
Print;
.end
