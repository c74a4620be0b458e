#-
* Procedures and included folds.
#procedure Derive(x,?rest)
id `x'^n? = n*`x'^(n-1);
#ifdef `?rest'
#call Derive(`?rest',)
#endif
#endprocedure
Off Statistics;
#include- library.h # Names
Local F = (x+y)^4;
#call Derive(x,y,)
.sort
#include- library.h # Procedures
#call Report(F)
.end
