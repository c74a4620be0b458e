#-
* Where lines break: between tokens, within long numbers, and at several widths.
Off statistics;
Symbols x, y, aRatherLongNameForOneSymbol;
CFunctions f;

Local Sum = (x - 2/3*f(y, 1 - x) + aRatherLongNameForOneSymbol)^3;
Local Long = 7^150 + 11^90/13^80*x - 3^70*y*f(5^100);
.sort

#do width = {39,40,53,79,120}
    Format `width';
    Print;
    .sort
#enddo

Format 50;
Bracket x;
Print;
.sort
On nospacesinnumbers;
Print Long;
.sort
Off nospacesinnumbers;
#do language = {Reduce,C,Fortran,Fortran90}
    Format `language';
    Format 45;
    Print Long;
    .sort
#enddo
.end
