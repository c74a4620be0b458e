#-
* Dimension, UnitTrace, FixIndex and CommuteInSet.
Off Statistics;
Symbols n,tr;
Dimension n;
Index a;
Dimension 3;
Index b;
UnitTrace tr;
FixIndex 0:1,1:-1,2:5;
Functions A,B,C;
CommuteInSet {A,B},{C,C};
Local Sizes = d_(a,a) + d_(b,b);
Local Metric = d_(0,0) + n*d_(1,1) + n^2*d_(2,2) + n^3*d_(1,2);
Local Unit = gi_(1);
Local Words = B*A*C(2)*C(1)*A;
Trace4,1;
Print;
.end
