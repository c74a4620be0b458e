#-
* Procedures and included folds.
#procedure Derive(x,?rest)
id `x'^n? = n*`x'^(n-1);
#do other = {`?rest'}
id `other'^n? = n*`other'^(n-1);
#enddo
#endprocedure
Off Statistics;
#include- library.h # Names
Local F = (x+y)^4;
#call Derive(x,y,x)
.sort
#include- library.h # Procedures
#call Report(F)
.end
