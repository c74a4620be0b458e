#-
* Goto, the jumps of id, and switch.
Off Statistics;
Symbols x,y,z,a,b,c,n;
CFunction f;
Local F = x + y + z;
id ifmatch->found x = a;
ifnomatch->2 y = b;
Multiply 10;
goto found;
Label 2;
Multiply 100;
Label found;
Print;
.sort
Drop F;
Local G = f(-1) + f(1) + f(2) + f(3) + f(4);
id f(n?$n) = f(n);
Switch $n;
  Case -1;
    Multiply a;
    Break;
  Case 1;
    Multiply b;
  Case 2;
    Multiply y;
    Multiply c;
  Default;
    Multiply 2;
    Break;
  Case 3;
EndSwitch;
goto 2;
Discard;
Label 2;
ModuleOption local $n;
Print;
.end
