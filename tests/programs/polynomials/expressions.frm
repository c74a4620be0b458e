#-
Off statistics;
Symbols x,y,z,n;
CFunctions f,g,h;
Vectors p,q;
On statistics;
Local F = -6*x*(x^2-4*y^2)*(1-z)^2;
Local Zero = 0;
Local One = 1;
Local Mixed = (f(1)^2-g(1)^2)*(1+1/x)/3;
Local Left = x^2-9;
Factorize;
NFactorize Left;
Print;
.sort
Off statistics;
#$count = numfactors_(F) + 10*numfactors_(Zero) + 100*numfactors_(Left);
#if ( isfactorized(F) == 1 ) && ( isfactorized(Left) == 0 )
    #write "%$", $count
#endif
Drop One,Mixed,Left;
Local Second = F[factor_^2];
id z = 1;
Print +s;
.sort
Drop Zero,Second;
Format nospaces;
Factorize (keepzero) F;
Print;
.sort
LocalFactorized G = -(x+3)^2*((y+1)*(y-1))/5*f(x)^2*z^-2;
LocalFactorized H = x*y-1;
Print;
.sort
Drop F,H;
LocalFactorized G = (1-n)*G;
LocalFactorized Square = H^2*2;
Print;
.sort
On statistics;
Format spaces;
Bracket x,z,f;
UnFactorize;
NUnFactorize Square;
Print;
.sort
Off statistics;
Drop G;
GlobalFactorized Kept = (x^2-1)*(y+2);
.store
Symbols y,x;
LocalFactorized Again = Kept*y;
Factorize;
Print;
.end
