* expect: its denominator holds another symbol
Symbols x,y;
CFunction ratio;
PolyRatFun ratio(expand,x,2);
Local F = ratio(1,x+y);
.end
