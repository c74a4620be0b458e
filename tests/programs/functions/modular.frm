#-
* Residues, the extended Euclidean algorithm and rational reconstruction.
Off statistics;
Symbol x;
CFunction f;
Local Mod = f(mod_(17,5),mod_(-17,5),mod_(3/4,11),mod_(3^50,1001),mod_(-5,2^45),mod_(9,1),
              mod_(9,-4),mod_(x,4));
Local Balanced = f(mod2_(3,6),mod2_(4,6),mod2_(-3,6),mod2_(4,7),mod2_(-3/4,11),mod2_(-5,2^45));
Local Euclid = f(exteuclidean_(35,91),exteuclidean_(91,35),exteuclidean_(2,9),
                 exteuclidean_(12,8),exteuclidean_(1,8),exteuclidean_(-4,9));
Local Rational = f(makerational_(mod_(-17/29,10007),10007),makerational_(5,13),
                   makerational_(-4,13),makerational_(0,13),makerational_(3^50,1009),
                   makerational_(mod_(1234/56789,2^61-1),2^61-1),makerational_(4,1));
Print;
.end
