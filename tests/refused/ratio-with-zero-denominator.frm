* expect: division by zero in the PolyRatFun
* expect: ratio-with-zero-denominator.frm:7
Symbols x,n;
CFunctions step,ratio;
PolyRatFun ratio;
Local F = step(1) + step(2);
id step(n?) = ratio(x,n-2);
.end
