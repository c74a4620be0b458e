* expect: the PolyRatFun can hold only symbols and numbers
* expect: ratio-holding-a-function.frm:7
Symbol x;
CFunctions other,ratio;
PolyRatFun ratio;
Local F = ratio(1,x);
Multiply ratio(1+other(x),2);
.end
