#write "late/which.h"
