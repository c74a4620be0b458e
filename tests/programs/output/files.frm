#-
* What is written to a file is there to be read once the file is closed.
Off statistics;
Symbols x, y;

Local F = (x - y/2)^3;
.sort

#write <saved.h> "this line is lost"
#close <saved.h>
#create <saved.h>
#write <saved.h> "Local G = %e", F
#close <saved.h>
#append <saved.h>
#write <saved.h> "Local H = 0"
Print <saved.h> "%t";
.sort
#write <saved.h> ";"
#close <saved.h>

#include saved.h
#remove <saved.h>
Print;
.end
