#-
Off statistics;
Symbols u,v;
LocalFactorized Three = u*(1+v)*(1+u+v);
LocalFactorized Zeros = 0*0;
Local Nothing = 0;
Factorize Nothing;
Print;
.sort
Print +s;
.sort
Print[] Three;
.end
