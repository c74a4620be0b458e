#-
* Factorials, binomials, Bernoulli numbers, the Moebius function and primes.
Off statistics;
Symbol x;
CFunction f;
Local Fac = f(fac_(0),fac_(7),fac_(20),fac_(21),fac_(-2),fac_(3/2),fac_(x),fac_(2,2));
Local InvFac = f(invfac_(0),invfac_(5),invfac_(25),invfac_(-1));
Local Binom = f(binom_(0,0),binom_(9,4),binom_(66,33),binom_(90,40),binom_(2,4),binom_(-3,2),
                binom_(4,-1),binom_(x,0));
Local Bernoulli = f(<bernoulli_(0)>,...,<bernoulli_(8)>,bernoulli_(40),bernoulli_(12),
                    bernoulli_(1,-1),bernoulli_(4,-1),bernoulli_(1,3),bernoulli_(-2));
Local Moebius = f(<moebius_(0)>,...,<moebius_(15)>,moebius_(97^2),moebius_(30030));
Local Prime = f(prime_(7),prime_(1),prime_(200),prime_(0));
Print;
.end
