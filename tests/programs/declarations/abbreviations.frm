#-
* Keywords in any case and cut short, and blanks in the place of commas.
OFF stat;
s x y z;
v p q;
ind mu;
cfun f g;
co h;
fu A B;
ten t;
lo F = f(x y)*g(z) + x**2*y + h(,x)*h() + t(p)*B;
gl G = -x^2 + 2^-1*y/-3 + 1/2/3 + --z;
id x^2 = z;
a y = p.q;
mu left A;
ident f(?a) = f(?a ?a);
b z;
p;
.end
