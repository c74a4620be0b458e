* The steps, put back in, must give the expression again at every level.
Off statistics;
Symbols a, b, c, d;
Vectors p, q;
CFunction f;
#define FORMULA "(a + 2*b - c/3 + f(a))^5 * (1 + p.q) + (a*b - d)^4/c^2 - 2^70*a*d"

#do level = 1, 4
    Local F = `FORMULA';
    .sort
    ExtraSymbols array, w;
    Format O`level', debugflag=on;
    #optimize F
    #create <steps`level'.h>
    #write <steps`level'.h> "Local G = %e", F
    #write <steps`level'.h> "%O"
    #close <steps`level'.h>
    #clearoptimize
    Format O0;
    ExtraSymbols underscore, Z;
    .sort
#enddo

CFunction w;
#do level = 1, 4
    #include steps`level'.h
    .sort
    Local Difference`level' = G - (`FORMULA');
    Print Difference`level';
    .sort
    Drop;
    .sort
#enddo
.end
