* Dummies inside a kept bracket must not collide with those outside.
Indices a, b, c;
CFunctions f, g, h;
Local F = f(a)*g(a)*h(1) + f(b)*f(c)*g(b,c)*h(2);
Sum a, b, c;
Bracket h;
.sort
Keep Brackets;
id h(1) = h(a,a);
id h(2) = h(a,b)*h(b,a);
Sum a, b;
.sort
Renumber 1;
Print +s;
.sort
* A sum over an absent index still brings the dummies into order.
Drop F;
Local G = f(N3_?)*g(N3_?,N2_?)*h(N2_?);
Sum a;
Print;
.end
