#-
* The Baker-Campbell-Hausdorff series: the Z for which exp(Z) = exp(X) exp(Y), when X and Y do
* not commute. Up to the fourth order it is
*
*     X + Y + [X,Y]/2 + ([X,[X,Y]] + [Y,[Y,X]])/12 - [Y,[X,[X,Y]]]/24

#define ORDER "4"

Off statistics;
* The power of t counts the order. Terms beyond the last one vanish as soon as they appear.
Symbols t(:`ORDER'), n;
Functions X, Y, rest;

#define Exp(A) "(1 + <(t*`~A')^1/fac_(1)> + ... + <(t*`~A')^`ORDER'/fac_(`ORDER')>)"

Local Excess = `Exp(X)' * `Exp(Y)' - 1;
.sort

* log(1 + e) = e*(1 - e*(1/2 - e*(1/3 - ...))), unfolded one level for each sort.
Hide Excess;
Local Z = rest(1);
#do level = 1, `ORDER'
    Identify rest(n?) = Excess * (1/n - rest(n + 1));
    .sort
#enddo
Identify rest(n?) = 0;
.sort

#define Bracket(A,B) "((`~A')*(`~B') - (`~B')*(`~A'))"
#define XY "`Bracket(X,Y)'"
#define XXY "`Bracket(X,`XY')'"
#define YXY "`Bracket(Y,`XY')'"

Local Difference = Z - t*(X + Y) - t^2*`XY'/2 - t^3*(`XXY' - `YXY')/12 + t^4*`Bracket(Y,`XXY')'/24;

Bracket t;
Print;
.end
