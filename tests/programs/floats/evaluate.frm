Off statistics;
#StartFloat 25d,MZV=7
Symbols x, n;
Local Elementary = x*sqrt_(3) + x^2*ln_(5/7) + x^3*sin_(pi_/5) + x^4*atanh_(0.3) + x^5*li2_(1/3)
    + x^6*pi_^-2 + x^7*eexp_(2) + x^8*agm_(1,3) + x^9*cos_(2^40*pi_/3) + x^10*ln_(-1) + sin_(pi_);
Local Sums = x*mzv_(5,2) + x^2*euler_(-3,1,-1) + x^3*mzvhalf_(2,1,2) + x^4*mzvhalf_(4);
Local Fraction = mzv_(4)/pi_^4;
Evaluate;
Print +s;
.sort
Drop Elementary, Sums;
ToRational;
Print;
.end
