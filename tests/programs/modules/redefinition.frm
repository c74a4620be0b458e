#-
* A name means the contents at the start of the module, or else its first definition.
Off Statistics;
Symbols x,y,z;
Local A = x;
Local B = A+y;
#$early = B^2;
#message `$early'
Local A = A+z;
Local C = A;
Print;
.sort
Local B = z;
Local D = B;
Local B = 2*B;
Print;
.sort
Hide A;
.sort
Local A = A*y;
#exchange C,D
Print;
.end
