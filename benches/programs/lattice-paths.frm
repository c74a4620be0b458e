* Walks on a square lattice that stay in one quadrant, by end point: arithmetic in arguments.
Symbols a, b;
CFunction at;
Off statistics;
Local Walks = at(0, 0);
#do step = 1, 150
    id at(a?, b?) = at(a + 1, b) + at(a - 1, b) + at(a, b + 1) + at(a, b - 1);
    id at(?before, -1, ?after) = 0;
    .sort
#enddo
if (match(at(0, 0)) == 0) Discard;
Print;
.end
