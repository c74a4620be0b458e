* expect: division by zero
Symbol x;
Modulus 5;
Local F = x/10;
.end
