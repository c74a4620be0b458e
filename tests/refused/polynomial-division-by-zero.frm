* expect: division by zero
* expect: polynomial-division-by-zero.frm:5
Symbol x;
#$zero = 0;
Local F = rem_(1+x,$zero);
.end
