#-
* From ten matrices on, the identities of four dimensions shorten a trace.
Off statistics;
Vectors p1,...,p12;
Symbol x;
Local Trick = g_(1,p3,p1,p4,p10,p5,p9,p2,p6,p8,p7);
Local NoTrick = g_(2,p3,p1,p4,p10,p5,p9,p2,p6,p8,p7);
Local Twelve = g_(1,p1,...,p12);
Local Chiral = g_(1,5_,p2,p1,p3,...,p10);
trace4,1;
trace4,notrick,2;
.sort
#do name = {Trick,NoTrick,Twelve,Chiral}
  #$count = termsin_(`name');
  #write "`name' has `$count' terms"
#enddo
* Arbitrary numbers, which no identity relates, tell the forms apart.
#do i = 1,12
  #do j = `i',12
    id p`i'.p`j' = {`i'*`i'+3*`j'*`j'*`j'-`i'*`j'};
  #enddo
#enddo
id e_(p1,p2?,p3?,p4?) = x;
id e_(p1?,p2?,p3?,p4?) = 1;
Print;
.end
