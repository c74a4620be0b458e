#-
* The codes of #write, and files that are written and read back.
Off Statistics;
Symbols x,y;
Local F = (x-y)^2;
.sort
#$a = 1/2+x;
#write "%s and %s: %d, %4d, %2d, 100%%",bare words ,"quoted, text",-1,12,12345
#write "tab\tquote\" backslash\b line\nend%12t|"
#write "no line feed, %"
#write "%$ and %E and %e",$a,F,F
#write "%+E",F
#create <made.h>
#write <made.h> "Local G = %e",F
#close <made.h>
#append <made.h>
#write <made.h> "Local H = %$;",$a
#close <made.h>
#write "%f",made.h
#include made.h
#remove <made.h>
Print G,H;
.end
