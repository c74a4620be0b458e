* The ways to place queens, with a nilpotent symbol for each column and diagonal.
#define N "11"
Symbols <c1(:1)>,...,<c`N'(:1)>, <u2(:1)>,...,<u{2*`N'}(:1)>, <d1(:1)>,...,<d{2*`N'}(:1)>;
Local Boards = 1;
#do row = 1, `N'
    Multiply
    #do column = 1, `N'
        + c`column' * u{`row' + `column'} * d{`row' - `column' + `N'}
    #enddo
    ;
    .sort
#enddo
DropSymbols;
Print;
.end
