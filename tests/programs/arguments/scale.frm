#-
* Normalize and MakeInteger with each option.
Off statistics;
Symbols x,y;
Vector p;
CFunctions f1,...,f8;
#do n = 1,8
Local F`n' = f`n'(4/3*x-10/9*y,1/5,-p,0,6,x) + f`n'(8*x+2);
#enddo
Normalize f1;
Normalize (0) f2;
Normalize ^-2 f3;
Normalize (x) f4;
Normalize f5,1,4;
MakeInteger f6;
MakeInteger ^2 f7;
MakeInteger f8,5;
Print;
.end
