#-
* distrib_ and dd_, with the order in which they generate terms.
Off statistics;
Symbols a,b,c,d;
Vectors p,q,r;
Indices mu,nu;
Functions A,B;
Tensors T,U;
Local Every = distrib_(0,0,A,B,a,a,b);
Local First = distrib_(1,2,A,B,a,b,b,c,a);
Local Second = distrib_(2,1,A,B,a,b+c,d);
Local Signs = distrib_(-1,2,A,B,a,b,c,d) + distrib_(-2,1,B,A,a,b,c,d);
Local Edges = distrib_(1,0,A,B,a) + distrib_(1,2,A,B,b) + distrib_(3,1,A,B,c);
Local Slots = distrib_(1,1,T,U,mu,-p,q);
Local Pairs = dd_(nu,q,mu,p);
Local Repeated = dd_(p,q,r,p,q,r,p,p);
Local Odd = dd_(p,q,mu);
Print "%t";
.end
