* Vacuum expectation values of a power of the anharmonic oscillator, with ladder operators.
Symbols g, n;
Functions a, b, state;

Local F = state(0);
#do step = 1, 40
    Multiply left, (a + b)^2 + g*(a + b)^4;
    repeat;
        id a*state(n?) = n*state(n - 1);
        id b*state(n?) = state(n + 1);
    endrepeat;
    .sort
#enddo
id state(n?pos_) = 0;
id g = 1/3;
Print;
.end
