* expect: division by zero in the PolyRatFun, modulo 5
* expect: ratio-denominator-is-the-modulus.frm:
Symbol x;
CFunction ratio;
PolyRatFun ratio;
Modulus 5;
Local F = ratio(1,5*x+10);
.end
