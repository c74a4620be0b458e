#-
* $-variables as the preprocessor sees them.
Off Statistics;
Symbols x(-2:7),y;
#$a = (x+y)^2;
#$n = 3;
#message `$a' `$n'
#inside $a
id x = 1;
#endinside
#exchange $a,$n
#message `$a' `$n'
#if (isnumerical($a) == 1) && (isnumerical($n) == 0) && (termsin($n) == 3)
#message as expected
#endif
#if (maxpowerof(x) == 7) && (minpowerof(x) == -2)
#message limits
#endif
Local F =
#do i = 1,$a
#$term = x^`i'*y;
  + `$term'
#enddo
  ;
#$highest = 0;
if (count(x,1) > $highest) $highest = count_(x,1);
ModuleOption maximum $highest;
.sort
#message highest power `$highest', `NUMACTIVEEXPRS_' expression
.end
