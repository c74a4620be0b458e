#-
* The Legendre polynomials of degree 9 and 10, and their values at one half.
* They also become the function `legendre` in legendre.o and legendre.h.

Off statistics;
Symbols x, n;
CFunction P;

Local P9 = P(9);
Local P10 = P(10);
#do n = 10, 2, -1
    id P(`n') = ({2*`n'-1} * x * P({`n'-1}) - {`n'-1} * P({`n'-2})) / `n';
#enddo
id P(1) = x;
id P(0) = 1;
.sort

#export <legendre> legendre(x) = P9, P10

id x = 1/2;
Print;
.end
