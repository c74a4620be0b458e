* listing
* Results stand among the lines of the program, after the line that caused them.
Symbols x;
Local F = (1 + x)^2;
#message between the lines
Print;
.sort
#write "%E", F
#printtimes
.end
