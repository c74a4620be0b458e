* The inverse of a power series with symbolic coefficients, by iteration.
#define ORDER "15"
Symbols y, x, a2,...,a`ORDER';
Off statistics;
Local Inverse = y;
#do step = 2, `ORDER'
    .sort
    Hide Inverse;
    Local Next = 0;
    .sort
    #do k = `step', 2, -1
        Local Next = (a`k' + Next) * Inverse;
        if (count(y, 1) >= `step') Discard;
        .sort
    #enddo
    Unhide Inverse;
    .sort
    Drop Next;
    Local Inverse = y - Inverse * Next;
    if (count(y, 1) > `step') Discard;
#enddo
.sort
Multiply replace_(<a2, 1>,...,<a`ORDER', 1>);
Print;
.end
