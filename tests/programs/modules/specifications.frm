#-
* Skip, Drop and their exceptions.
Off Statistics;
Symbol x;
Local A = 1;
Local B = 2;
Local C = 3;
.sort
Skip;
NSkip B;
InParallel;
NotInParallel A;
Multiply x;
Print;
.sort
Drop;
NDrop A,B;
Skip C,Absent;
Local D = 10*C;
Print;
NPrint A;
.sort
#message active: `ACTIVEEXPRNAMES_'
Drop A;
Local C = A+B;
Print;
.end
