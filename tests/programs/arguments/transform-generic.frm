#-
* The generic arguments of Transform stand for every argument of their kind.
* FORM crashes on farg_.
Off Statistics;
Symbols x;
Vectors p,q;
CFunctions f,g;
Local E = f(x,2,p,g,-q);
Transform f,replace(1,last)=(xarg_,xarg_+1,parg_,2*parg_);
Print;
.end
