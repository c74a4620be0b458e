#: ConstIndex 300
#: SortType HighFirst
#: NWriteStatistics ON
#: OldOrder ON
#: MaxTermSize 100K
#-
* Setup parameters that change what a program may say.
Vector p;
Local F = p(299);
Symbol x;
Multiply 1+x;
Print;
.end
