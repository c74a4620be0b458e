* Saves an expression with each kind of object in `STEM'.sav, and two tables in `STEM'.tbl.
* The fixtures here were made by a program of just this file and `.end`.
#include declarations.h
CTable sparse, pairs(2, x?);
CTable sparse, cubes(1);
Fill pairs(1,2) = x^2 + f(y)/3;
Fill pairs(-3,40) = 2^100*p.q*x;
Fill pairs(0,0) = 0;
#do k = 1, 5
    Fill cubes(`k') = (y + `k')^3;
#enddo
TableBase "`STEM'.tbl" create;
TableBase "`STEM'.tbl" addto pairs, cubes;

Global Scalars = (x + y/3 + [a+b]^-2)^2*z - 2^200/3^70*i_*pi_ + 1/(x + y) + (1 + x)^n;
Global Tensorial = p.q^2*p(mu)*q(1) + p.p^-1*d_(mu,nu) + e_(mu,nu,p,q) + p
    + T(mu,p,1)*U(q,i,j)*NT(mu);
Global Calls = f(x,-p,p,mu,1,-7,2^40,1/2,f,x + f(y^2,f(p + q)),-x)*A*B(x)*A(1)
    + fs(y,x)*fa(q,p)*c + g_(1,mu,p,5_)*gi_(2) + sqrt_(x)*theta_(x);
Global WithParameters(x,p,mu,f) = x^2*p(mu)*f(x);
Global Nothing = 0;
Global Summed = T(i,mu)*f(i)*f(mu);
Global Seventh = 7;
Sum i;
Bracket x;
.store
Save `STEM'.sav;
