* Each factor of a variable takes the wildcard power, and the least one counts.
Off statistics;
Symbols a, b, n;
Vectors k, l;
CFunction took;
#$product = a*k.l;
Local F = a^4*b*k.l^2 + a*k.l^5;
Identify $product^n? = took(n);
Print;
ModuleOption local $product;
.end
