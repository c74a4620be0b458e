* A Vandermonde determinant, less its product formula: large products of polynomials.
#define N "8"
Symbols x1,...,x`N';
CFunctions row, minor;
Local Determinant = minor(1,...,`N');
#do column = 1, `N'
    id minor(?rows) = distrib_(-1, 1, row, minor, ?rows);
    #do i = 1, `N'
        id row(`i') = x`i'^{`column'-1};
    #enddo
    .sort
#enddo
id minor = 1;
.sort
Hide Determinant;
Local Product = 1;
#do j = 2, `N'
    #do i = 1, `j' - 1
        Multiply x`j' - x`i';
        .sort
    #enddo
#enddo
Local Zero = Product - Determinant;
Print Zero;
.end
