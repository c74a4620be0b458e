* The Kauffman bracket of a closed braid. Each strand is a d_, and a loop gives the dimension.
#define STRANDS "8"
Symbols A, loop;
Dimension loop;
Indices top1,...,top`STRANDS', end1,...,end`STRANDS', m, n;
Off statistics;
Local Bracket = <d_(top1, end1)>*...*<d_(top`STRANDS', end`STRANDS')>;
#do crossing = 1, 40
    #define i "{3 * `crossing' % (`STRANDS' - 1) + 1}"
    Multiply replace_(end`i', m, end{`i'+1}, n);
    .sort
    Multiply A * d_(m, end`i') * d_(n, end{`i'+1}) + d_(m, n) * d_(end`i', end{`i'+1}) / A;
    .sort
    id loop = -A^2 - A^-2;
#enddo
Multiply <d_(top1, end1)>*...*<d_(top`STRANDS', end`STRANDS')>;
.sort
id loop = -A^2 - A^-2;
Print;
.end
