#-
* After .clear every name is free and every setting is as at the start.
Off Statistics;
On HighFirst;
Symbol x;
Format nospaces;
Local F = (1+x)^2;
#$v = 1;
Print;
.clear
#-
Vector x;
Symbol F;
Local G = (1+F)*x.x;
#if exists($v) == 0
#message no $v
#endif
Print;
.end
