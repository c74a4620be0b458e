#-
* Extra symbols and their definitions.
Off statistics;
Symbols x, y;
Vectors p;
CFunctions f, g;

Local F = x*f(1 + y)^2 + p.p/x + g((1 + x + y)^5);
ArgToExtraSymbol g;
ToPolynomial;
Print;
.sort
#write "%X"
#write "only %2X."

ExtraSymbols array, w;
#do language = {normal,C,Fortran}
    Format `language';
    Print;
    .sort
    #write "%X"
#enddo
.end
