* expect: f(x) cannot be part of a numeric function
Symbol x;
CFunction f;
Local F = x + f(x);
.sort
#export <f> value(x) = F
.end
