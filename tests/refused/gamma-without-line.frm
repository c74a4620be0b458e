* expect: g5_ needs a spin line
* expect: gamma-without-line.frm:3
Local F = 7*g5_;
.end
