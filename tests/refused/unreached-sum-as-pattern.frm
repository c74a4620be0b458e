* expect: a pattern must be a single term
* expect: unreached-sum-as-pattern.frm:6
Symbols x, y;
Local F = 0;
id x^2*y = 1;
id x + y = 1;
.end
