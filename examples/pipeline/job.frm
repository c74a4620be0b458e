#-
* One job of a pipeline: the integral with the number INTEGRAND. The first is (2 - D)/2 * Tadpole/M^2.

#ifndef `INTEGRAND'
    #define INTEGRAND "1"
#endif

Off statistics;
#include tadpoles.h
Vectors p, q;

Local Integral`INTEGRAND' =
    #include integrands.h # `INTEGRAND'
    ;
#call Integrate
Print;
.end
