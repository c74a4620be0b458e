#-
* Each layout of Print, with and without brackets and blanks.
Off statistics;
Symbols x, y, n;
Vectors p, q;
Indices mu, nu;
CFunctions f;
Functions A;

Local Zero = 0;
Local Short(x, p) = 3 - x;
Local Mixed = 7 - y + x*(2/3*f(1 - y)^2 - y*n^-2) + x^2*A*d_(mu,nu)*p.q^2*q.q*p(1)*q(2)
            - x^3/(1 + n)*y^n;
.sort

#do blanks = {spaces,nospaces}
#do option = {-s,+s,+ss,+sss}
    Format `blanks';
    Print `option';
    .sort
    Bracket x;
    Print `option' Mixed;
    .sort
#enddo
Bracket x;
Print[];
.sort
Print[] Short;
.sort
#enddo
.end
