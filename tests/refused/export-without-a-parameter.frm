* expect: y is not among the parameters
Symbols x, y;
Local F = x + y;
.sort
#export <f> value(x) = F
.end
