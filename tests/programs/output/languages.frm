#-
* Every kind of factor and coefficient in every output language.
Off statistics;
Symbols x, y, n;
Vectors p, q;
Indices mu, nu, ro;
CFunctions f, g;
Functions A;
Tensors T;

Local Zero = 0;
Local Numbers = 1 + 2*x - x^2/7 + 5/9*x^3 + 2^31*x^4 + 2^32*x^5 + 3^45/11*x^6 + f(4, 1/2, 2^33);
Local Factors = x^-3*y^2*p.q^2*q.q^-1*p.p + f(-p, g, -x, 1 - y^2)^3*g + A(x)*A(x)/(1 + x)*(1 + y)^n
              + T(mu, p, 2)*e_(p, q, nu, ro)*q(3) + g_(1, 5_, mu, p)*gi_(2)*d_(nu, ro)*i_ + dum_(x, y)*q;
.sort

#do language = {C,C2,Maple,Mathematica,Reduce,Vortran,Fortran,Fortran90,DoubleFortran,QuadFortran,PFortran}
    #message `language'
    Format `language';
    Print;
    .sort
#enddo

Format Fortran90, .0_wp;
Print Numbers;
.sort
Format normal;
Format float 6;
Print Numbers;
.sort
Format rational;

#do powers = {nofunpowers,allfunpowers}
    FunPowers `powers';
    Print Factors;
    .sort
#enddo

Format DoubleFortran;
Format allfloat;
Print Numbers;
.end
