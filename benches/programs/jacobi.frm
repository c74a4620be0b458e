* Jacobi polynomials with a symbolic parameter, by their recurrence, in a PolyRatFun.
Symbols a, x, n;
CFunctions rat, P;
PolyRatFun rat;
Off statistics;
Local F = P(70);
#do n = 70, 2, -1
    id P(`n') = P({`n'-1}) * (x * rat((2*`n'+a-1)*(2*`n'+a), 2*`n'*(`n'+a))
                              + rat(a^2*(2*`n'+a-1), 2*`n'*(`n'+a)*(2*`n'+a-2)))
              - P({`n'-2}) * rat((`n'+a-1)*(`n'-1)*(2*`n'+a), `n'*(`n'+a)*(2*`n'+a-2));
    .sort
#enddo
id P(1) = x * rat(a + 2, 2) + rat(a, 2);
id P(0) = 1;
.sort
id x = -1;
Print;
.end
