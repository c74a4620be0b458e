* Products of harmonic sums in the basis of single sums, by the stuffle rule written as patterns.
Symbols a, b, n;
CFunctions S, Merge, Left, Right, Done;

Local F = (S(1,2) + S(2,1,1) + S(3))^2 * (S(1,3) + S(2,2,1))^2;
#do round = 1, 3
    id once S(?a) * S(?b) = Merge(Done, Left, ?a, Right, ?b);
    repeat id Merge(?c, Left, a?int_, ?a, Right, b?int_, ?b) =
          Merge(?c, a, Left, ?a, Right, b, ?b)
        + Merge(?c, b, Left, a, ?a, Right, ?b)
        - Merge(?c, a + b, Left, ?a, Right, ?b);
    id Merge(Done, ?c, Left, ?a, Right, ?b) = S(?c, ?a, ?b);
    .sort
#enddo
id S(?a) = n^nargs_(?a);
Print;
.end
