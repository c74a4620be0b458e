* The ground state of an oscillator with a cubic and a quartic term, by perturbation theory.
#define ORDER "24"
Symbols x, n, a, b, j;
CFunction unsolved;
Off statistics;
#$wave0 = 1;
#do k = 1, `ORDER'
    Local Next = -(a*x^3 + b*x^4) * $wave{`k'-1}
    #do j = 1, `k' - 1
        + $energy`j' * $wave{`k'-`j'}
    #enddo
    ;
    id x^n? = unsolved(n);
    #do power = {4*`k'}, 1, -1
        id unsolved(`power') = x^`power'/`power' + {`power'-1}/2 * unsolved({`power'-2});
    #enddo
    Bracket unsolved;
    .sort
    #$energy`k' = -Next[unsolved(0)];
    #$wave`k' = Next[1];
#enddo
Local Next = $energy`ORDER';
id b = 1;
Print;
.end
