#-
* Traces with chiral matrices.
Off statistics;
Vectors p,q,r,k,l,s;
Indices a,b;
Function A;
Local Short = g5_(1) + g_(1,5_,p,q) + g6_(1) + g_(1,7_,p,q);
Local Four = g_(1,p,5_,q,r,k);
Local Six = g_(1,5_,r,a,p,k,q,b);
Local Left = g_(1,7_,a,p,q,r,k,a);
Local Right = g_(1,6_,p,q,r,p,k,l);
Local Apart = g_(1,6_,p)*A*g_(1,7_,q) + g_(1,6_,r)*A*g_(1,6_,k);
trace4,1;
Print;
.end
