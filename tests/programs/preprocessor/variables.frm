#-
* Definitions, macros and the calculator.
#define N "3"
#define SQUARE(x) "(`~x')^2"
#define LATE "`~N'"
#define FLAG
#redefine N "{`N'+1}"
#message `N' `LATE' `FLAG' `SQUARE(a+b)' `N++' `N' `toupper_(abc)' `keepleft_(abcdef,2)'
#define N "inner"
#undefine N
#message `N' {7/2} {-7%3} {2^10} {5!} {(1+2)*3} {a+1}
#ifdef `FLAG'
#message defined
#endif
#ifndef `ABSENT'
#message not defined
#endif
Off Statistics;
Symbols a,b,x1,...,x4;
CFunction f;
Local F = `SQUARE(a+b)' + x1-...+x4 + f(<x4,1>,...,<x2,3>)*x{`N'-1};
Print;
.end
