* The colour sum of two rings of gluons in different orders, by the Fierz identity of SU(N).
#define GLUONS "23"
Symbols N;
Dimension N;
Indices i1,...,i`GLUONS', j1,...,j`GLUONS', a, b, c, d;
Symbols g;
CFunction T;
Local Colour = 1
#do k = 1, `GLUONS'
    * T(`k', i`k', i{`k' % `GLUONS' + 1}) * T({(3*`k') % `GLUONS' + 1}, j`k', j{`k' % `GLUONS' + 1})
#enddo
    ;
#do k = 1, `GLUONS'
    id T(`k', a?, b?) * T(`k', c?, d?) = (d_(a, d)*d_(b, c) - d_(a, b)*d_(c, d)/N) / 2;
    .sort
#enddo
Print;
.end
