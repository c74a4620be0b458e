* expect: need a prime modulus, not 15
* expect: factors-with-composite-modulus.frm:
Symbol x;
Modulus 15;
Local F = x^2-1;
Factorize;
.end
