#-
* Dense and sparse tables, their options and parameters.
Off Statistics;
Symbols x,y,n;
Functions A;
CFunctions f;
Table grid(0:1,-1:0);
Table relax,partial(1:3);
Table zerofill,zeros(1:2);
Table onefill,ones(1:2);
Table strict,check,full(1:1);
CTable sparse,far(2);
Table power(0:3,x?);
Table rotate(f(n?,?a));
NTable word(1:2);
Fill grid(0,-1) = 1,2,3,4;
Fill partial(2) = y;
Fill zeros(1) = x;
Fill ones(1) = x;
Fill full(1) = 9;
Fill far(1000,-5) = (x+y)^2;
Fill power(0) = 1,x*power(0,x),x*power(1,x),x*power(2,x);
Fill rotate = f(?a,n);
Fill word(1) = A(1),A(2);
Local Dense = f(grid(0,0),grid(1,-1),grid(2,0),full(1));
Local Missing = partial(1) + partial(2) + zeros(1) + zeros(2) + y*ones(1)*ones(2);
Local Sparse = far(1000,-5) + far(1,1);
Local Parameters = power(3,1+y) + rotate(f(1,2,3));
Local Ordered = word(2)*word(1);
Print;
.sort
Fill partial(1) = 100;
Fill far(1,1) = 200;
ClearTable zeros;
Local Cleared = zeros(1) + 1;
Print Missing,Sparse,Cleared;
.sort
ClearTable far;
Drop;
Local Gone = far(1,1);
Print Gone;
.end
