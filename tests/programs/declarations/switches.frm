#-
* The orders of sorting, and the older spellings of On and Off.
NWrite Statistics;
Symbols x,y;
CFunction f;
Local F = (1+x+y)^2*f(x+1);
Print;
.sort
On HighFirst;
Print;
.sort
Write PowerFirst;
Print;
.sort
Off PowerFirst;
Off Parallel;
On FewerStatistics 0;
On Compress,gzip,3;
Compress off;
InsideFirst on;
ProperCount on;
ThreadBucketSize 10;
ProcessBucketSize 10;
Print;
.sort
On LowFirst;
On Statistics;
Print;
.end
