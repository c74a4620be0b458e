#:ContinuationLines 3
#-
* C and Fortran get a new statement for each bracket, and whenever one has grown too long.
Off statistics;
Symbols x, y, z;

Local Result = x*(1 - y) + x^2*(1 + y + z)^4 + (y - z)^6;
.sort

#do language = {C,Fortran,Fortran90}
    Format `language';
    Format 50;
    Print;
    .sort
    #write "      total = %e", Result(total)
    Bracket x;
    Print;
    .sort
    Bracket x;
    Print +s;
    .sort
#enddo
.end
