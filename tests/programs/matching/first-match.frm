* Which of several matches FORM finds first, and where it goes on looking.
Off statistics;
Symbols a, b, x;
Vectors p, q;
Indices mu, nu, ro, al;
CFunctions f, g, h, found;
Functions A, B;
Tensors any, even(symmetric), odd(antisymmetric);

* A symmetry in the pattern turns round two functions whose wildcards are mostly fields.
Local Fields = f(1,2,1)*f(1,3,1)*even(mu)*(1 + x + x^2);
if (count(x,1) == 0) id f(1,?a)*f(1,?b)*even(al?) = found(?a);
if (count(x,1) == 1) id f(?a,?b)*f(a?,?c)*even(al?) = found(a,?c);
if (count(x,1) == 2) id f(a?,?a)*f(b?,?b)*even(al?) = found(a,?a);
.sort
Hide;

* A non-commuting wildcard name skips only once it has fitted a commuting function.
Local Names = A(1)*f(2)*g(3)*h(3) + A(1)*B(2)*g(3)*h(3) + A(1)*f(2,2)*g(3)*h(3);
id A(1)*B?(a?)*h(a?) = found(B,a);
.sort
Hide;

* Fixed slots must be in order. Beside a wildcard, vectors and indices count apart.
Local Slots = odd(p,q,mu,ro) + x*even(p,q,mu,ro) + even(p,mu);
id any?(mu,p) = found;
if (count(x,1) == 0) id any?(ro,p,q,al?) = found(al);
id any?(ro,q,p,al?) = found(al);
.sort
Unhide;
Print +s;
.end
