#-
* Symmetrize and its relatives, on all arguments, on some and on groups.
Off statistics;
Symbols a,b,c,n;
Vectors p,q;
Indices mu,nu;
CFunctions s,an,cy,rc,some,any,exact,pairs,g;
Tensor T;
Local Plain = s(b+c,c,1/2,p,mu,-q,g,-3,a) + T(nu,2,q,mu,p);
Local Anti = an(c,a,b) + n*an(b,a) + n^2*an(a,b,a);
Local Cyclic = cy(b,a,c,a) + rc(b,c,a,c,c);
Local Some = some(c,b,a,0) + some(b,a) + any(c,b,a) + exact(b,a) + exact(c,b,a);
Local Groups = pairs(b,1,a,2) + n*pairs(a,2,a,1) + n^2*pairs(c,c,c,c);
Symmetrize s;
Symmetrize T;
AntiSymmetrize an;
CycleSymmetrize cy;
RCycleSymmetrize rc;
Symmetrize some 4,1,3;
Symmetrize any:,1,3,5;
Symmetrize exact:2;
AntiSymmetrize pairs (1,2),(3,4);
Print;
.sort
* Only a move makes the loop go round again.
Drop;
Local Loop = s(a,c);
repeat;
  id s(1,a) = g(a);
  id s(a,c) = s(a,1);
  Symmetrize s;
endrepeat;
Print;
.end
