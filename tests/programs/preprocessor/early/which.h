#write "early/which.h"
