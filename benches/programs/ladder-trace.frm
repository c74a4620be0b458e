* A trace in n dimensions with crossed rungs, reduced to invariants.
Symbols n, s, t;
Dimension n;
Vectors p1,...,p8;
Indices m1,...,m4;
Local F = g_(1, m1,p1, m2,p2, m3,p3, m4,p4, m1,p5, m2,p6, m3,p7, m4,p8, p1,p3,p2,p4);
Tracen, 1;
.sort
id p1.p2 = s;
id p3.p4 = t;
id p1?.p2? = s + t;
Print;
.end
