* expect: this `repeat` is never closed
Symbol x;
Local F = x;
repeat;
id x^2 = x;
.end
