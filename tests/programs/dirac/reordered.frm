* Removing the indices leaves the same matrices in many orders, whose traces are added as one.
Off statistics;
Symbols n, x;
Dimension n;
Indices a, b, c, free;
Vectors p1,...,p6;
Local F = g_(1, a, p3, b, p1, c, p6, a, p2, b, p5, c, p4);
Local G = g_(1, a, p2, p1, b, free, p2, a, p3, b, p1);
Local H = g_(1, p1, p2, p3, p1, p2, p3, p4, p4);
Tracen 1;
Bracket n;
Print;
.end
