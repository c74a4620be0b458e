#-
* The massless two-loop propagator with five lines, by integration by parts in d = 4 - 2*ep.
*
* Lines 1 and 2 carry one loop momentum, 3 and 4 the other, and 5 their difference. In units of the
* squared one-loop factor, (1 - 2*ep) times the integral is 6*z3 + 9*z4*ep + 42*z5*ep^2 + ...,
* where zn is Riemann's zeta of n.

Off statistics;
Symbols ep, a1,...,a5, n, m, x, y, z2,...,z5;
CFunctions K, G, Gamma, InvGamma, Exp, rat;
PolyRatFun rat;

Local Kite = K(1,1,1,1,1);

* The triangle rule, until a line is gone.
repeat id K(a1?,a2?,a3?pos_,a4?pos_,a5?pos_) = rat(1, a1 + a2 + 2*a5 - 4 + 2*ep) * (
      a1 * (K(a1+1,a2,a3-1,a4,a5) - K(a1+1,a2,a3,a4,a5-1))
    + a2 * (K(a1,a2+1,a3,a4-1,a5) - K(a1,a2+1,a3,a4,a5-1)));

* What is left are one-loop integrals. G(n,m,x) has lines to the powers n and m + x*ep.
id K(a1?,a2?,a3?,a4?,0) = G(a1,a2,0) * G(a3,a4,0);
id K(a1?,a2?,0,a4?,a5?) = G(a4,a5,0) * G(a1,a2+a4+a5-2,1);
id K(a1?,a2?,a3?,0,a5?) = G(a3,a5,0) * G(a2,a1+a3+a5-2,1);

* Gamma(n,x) is the gamma function of n + x*ep.
id G(n?,m?,x?) = Gamma(2-n,-1) * Gamma(2-m,-1-x) * Gamma(n+m-2,1+x)
    * InvGamma(n,0) * InvGamma(m,x) * InvGamma(4-n-m,-2-x);
Multiply (Gamma(1,-2) * InvGamma(1,1) * InvGamma(1,-1)^2)^2 * rat(ep^3 - 2*ep^4, 1);
repeat;
    id Gamma(n?{>1},x?) = Gamma(n-1,x) * rat(n - 1 + x*ep, 1);
    id Gamma(n?neg0_,x?) = Gamma(n+1,x) * rat(1, n + x*ep);
    id InvGamma(n?{>1},x?) = InvGamma(n-1,x) * rat(1, n - 1 + x*ep);
    id InvGamma(n?neg0_,x?) = InvGamma(n+1,x) * rat(n + x*ep, 1);
endrepeat;
.sort

* The coefficients are now numbers. Euler's constant cancels, and is left out.
PolyRatFun;
Symbol ep(:5);
#define LOG "(z2*(x*ep)^2/2 - z3*(x*ep)^3/3 + z4*(x*ep)^4/4 - z5*(x*ep)^5/5)"
id rat(x?,y?) = x/y;
id Gamma(1,x?) = Exp(`LOG');
id InvGamma(1,x?) = Exp(-`LOG');
repeat id Exp(x?) * Exp(y?) = Exp(x + y);
id Exp(x?) = 1 + x + x^2/2;
.sort

Multiply ep^-3;
Print;
.end
