#-
* Where included files and procedures are looked for, and reading a file backwards.
Off Statistics;
Symbols x,y;
#appendpath late
#include which.h
#appendpath early
#include which.h
#prependpath early
#include which.h
Local Forwards = x;
Local Backwards = x;
InExpression Forwards;
#include steps.h
EndInExpression;
InExpression Backwards;
#reverseinclude steps.h
EndInExpression;
#procedureextension proc
#call twice(y)
Print;
.end
