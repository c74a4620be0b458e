#-
* Terms that sit out some modules.
Off Statistics;
Symbols x,y;
CreateSpectator Low,"low.spec";
Local F = (1+x)^4;
if (count(x,1) < 2) ToSpectator Low;
Print;
.sort
if (count(x,1) == 2) ToSpectator Low;
Multiply y;
.sort
CopySpectator G = Low;
Print;
.sort
EmptySpectator Low;
Drop F,G;
CopySpectator H = Low;
Print;
.sort
RemoveSpectator Low;
Local Low = 1;
Print Low;
.end
