#-
* The kinds of #do, with #if and #switch inside them.
Off Statistics;
Symbols x,y;
Local F = 1
#do i = 5,1,-2
  + x^`i'
#enddo
  ;
.sort
#do t = F
#message term `t'
#enddo
#do word = {one,two,three,four}
#switch `word'
#case one
#message first
#case two
#message first or second
#break
#default
#if "`word'" == "three"
#continuedo
#elseif termsin(F) > 3
#message many terms
#else
#message few terms
#endif
#endswitch
#message after `word'
#enddo
#do i = 1,100
#if `i' > 2
#breakdo
#endif
#message pass `i'
#enddo
.end
