* A function without arguments keeps a negative power only where it is written as a bare name.
Off statistics;
Symbols a, n, x;
CFunctions f, g, h, k;
#$name = k;
Local F = h(k, g, -2);
id h(f?, a?, n?, ?rest) = x/g(?rest) + x^2*f(?rest)^n + x^3/f + x^4*f^-1 + x^5/a + x^6*a^n
                        + x^7/$name^2 + x^8/g() + x^9*g()^-2;
Print +s;
.end
