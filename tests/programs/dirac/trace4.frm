#-
* Traces in four dimensions: each rule for repeated matrices, and strings of different ones.
Off statistics;
Symbols m,n;
Vectors p,q,r,k,l;
Indices a,b,c,d,rho=n,free=0;
Functions A,B;
Local Unit = gi_(1)*m;
Local Odd = g_(1,p,q,r);
Local OtherLine = g_(2,p,q) + m;
Local Neighbours = g_(1,a,p,b,b,q,q,r,a);
Local OddRun = g_(1,a,p,q,r,a,k);
Local TwoRun = g_(1,a,p,b,a,q,r,b,k);
Local EvenRun = g_(1,a,p,q,r,k,a,p,k,q,r);
Local Vectors = g_(1,p,q,r,p,k,q);
Local OtherDimensions = g_(1,rho,p,rho,q) + g_(1,free,r,free,k) + g_(1,1,p,1,l);
Local Across = g_(1,p)*A*g_(1,q,r)*B*g_(1,k);
Local Massive = (g_(1,p)+m)*g_(1,a)*(g_(1,q)+m)*g_(1,b);
trace4,1;
Print;
.sort
Tensors T,U;
Drop;
Local Survivor = g_(1,b,a)*T(a)*U(b) + m*g_(1,a,b,c,d)*T(a,c)*U(d,b);
Local NamedLine = g_(c,p,q)*g_(1,r,k);
#$line = c;
trace4,$line;
trace4,1;
Print;
.end
