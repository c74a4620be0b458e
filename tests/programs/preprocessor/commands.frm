#-
* The shell, the comment character, and an early end.
#pipe echo "Symbol piped;"
#system echo "Local F = piped;" > shell.h
Off Statistics;
#include shell.h
#commentchar %
% This is a comment now.
Print;
.sort
#terminate 0
#message this is never read
.end
