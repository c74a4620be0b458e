* The square of the tree amplitude for an electron that gives off three photons.
Symbols m, D, s;
Dimension D;
Vectors p, q, k1, k2, k3, v;
Indices mu1, mu2, mu3, a;
CFunction den;
Functions vertex, line;
Off statistics;
Local Square = line(q) * (
#do first = 1, 3
#do second = 1, 3
#if `first' != `second'
    + vertex(mu{6-`first'-`second'}) * line(p - k`first' - k`second') * den(`first' + `second')
      * vertex(mu`second') * line(p - k`first') * den(10 + `first') * vertex(mu`first')
#endif
#enddo
#enddo
    ) * line(p) * (
#do first = 1, 3
#do second = 1, 3
#if `first' != `second'
    + vertex(mu`first') * line(p - k`first') * den(10 + `first') * vertex(mu`second')
      * line(p - k`first' - k`second') * den(`first' + `second') * vertex(mu{6-`first'-`second'})
#endif
#enddo
#enddo
    );
id line(v?) = g_(1, v) + m;
id vertex(a?) = g_(1, a);
Tracen 1;
.sort
id q = p - k1 - k2 - k3;
id p.p = m^2;
id v?{k1,k2,k3}.v? = 0;
.sort
id den(s?) = 1/s;
id p.v? = s;
id v?.q? = 1;
Print;
.end
