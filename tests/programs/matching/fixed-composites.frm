* Which arguments the wildcards of a symmetric function get, beside fixed composite ones.
Off statistics;
Symbols a, b, c, x;
CFunctions even(symmetric), odd(antisymmetric), g, found;
Local One = even(g(1),g(2),g(3),g(4)) + odd(g(1),g(2),7,x) + even(3,x,g(1),x+1);
Local Two = even(g(2),g(3),g(4),g(5),g(6)) + odd(g(0),g(2),g(4),1/3,5);
Local Three = even(g(5),g(6),g(7),g(8),g(9)) + odd(g(0),g(6),g(7),g(8),g(9));
#do f = {even,odd}
    id `f'(g(1), a?, b?, c?) = found(`f', a, b, c);
    id `f'(g(2), g(4), a?, b?, c?) = found(`f', a, b, c);
    id `f'(g(6), g(7), g(8), a?, b?) = found(`f', a, b);
#enddo
Print +s;
.end
