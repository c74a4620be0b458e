#-
* The longest prefix decides, and variables are ordered by first use.
Off Statistics;
AutoDeclare Symbol x,cut(:1);
AutoDeclare CFunction c,sym(symmetric);
Auto Index i=3,in=2;
Auto V p;
Auto NF N;
Auto T t;
Local F = x2*x1 + (1+cut1)^3 + c1(x3)*sym1(x1,x2);
Local G = d_(i1,i1)*x1 + d_(in1,in1)*x2 + p2.p1*t1(p3) + N2*N1;
Print;
.end
