#-
* In how many ways is N a sum of positive integers? The answer is the coefficient of q^N in
* Euler's product of 1/(1 - q^k) over all k. For 100 it is 190569292.
*
* A compiled program takes -D as FORM does: try  ./partitions -q -D N=200  for 3972999029388.

#ifndef `N'
    #define N "100"
#endif

Off statistics;
Symbols q(:`N'), j;

Local Product = 1;
#do k = 1, `N'
    Multiply sum_(j, 0, {`N'/`k'}, q^(j*`k'));
    .sort
#enddo

Bracket q;
.sort

#do n = {5,10,`N'}
    #$count = Product[q^`n'];
    #write "p(`n') = %$", $count
#enddo
.end
