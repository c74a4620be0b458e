#-
* User flags, redefine, and the exit flag.
Off Statistics;
Symbol x;
Local F = x^3;
Local G = 1;
#do again = 1,1
  id once x = 2;
  if (match(x)) redefine again "0";
  if (match(x)) SetFlag 3,5;
  .sort
#enddo
#if (flag(3,F) == 1) && (flag(3,G) == 0)
#message F alone is flagged
#endif
#setflag 1,G
if (flag(5)) Multiply x;
if (flag(1)) Multiply x^2;
ClearFlag 7;
.sort
#clearflag 1,5
if (flag(5) || flag(1)) Discard;
Print;
.sort
SetExitFlag;
Print;
.sort
#message still read, but no longer run
Drop;
.end
