#include declarations.h
Load `STEM'.sav;
Local F1 = Scalars;
Local F2 = Tensorial;
Local F3 = Calls;
Local F4 = WithParameters(z,q,nu,fs);
Local F5 = Nothing + Summed + Seventh;
Local F6 = Scalars[x^2];
Print;
.sort
Drop;
.sort

TableBase "`STEM'.tbl" open;
TableBase "`STEM'.tbl" load;
Local F = pairs(1,2,z) + pairs(-3,40,z) + pairs(0,0,n) + pairs(5,5,n) + cubes(4) + f(cubes(3));
Print;
.sort
TestUse;
.sort
TableBase "`STEM'.tbl" use;
Apply;
Print;
