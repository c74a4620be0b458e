#-
* ZERO_ and UNCHANGED_ describe the last module only.
Off Statistics;
Symbols x,y;
Local F = x;
Local G = y;
.sort
#message `ZERO_F' `UNCHANGED_F' `ZERO_' `UNCHANGED_'
id x = 0;
.sort
#message `ZERO_F' `UNCHANGED_F' `ZERO_G' `UNCHANGED_G' `ZERO_' `UNCHANGED_'
Skip G;
.sort
#message `ZERO_F' `UNCHANGED_F' `ZERO_G' `UNCHANGED_G' `ZERO_' `UNCHANGED_'
.end
