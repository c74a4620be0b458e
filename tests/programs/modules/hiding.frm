#-
* Hide, Unhide, IntoHide, PushHide and PopHide.
Off Statistics;
Symbols x,y;
Local A = 1;
Local B = 2;
Local C = 3;
.sort
Hide;
NHide C;
Multiply x;
Print;
.sort
Unhide;
NUnhide A;
Local D = A+B;
Multiply y;
Print;
.sort
IntoHide B,C,D;
NIntoHide B,D;
Multiply 2;
Print;
.sort
#message pushed
PushHide;
Local E = C;
Print;
.sort
Hide E;
.sort
#message popped
PopHide;
Print;
.sort
#message all
Unhide;
Print;
.end
