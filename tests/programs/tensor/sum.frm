#-
* Summing indices into dummies, and over values.
Off statistics;
Symbol x;
Vector p;
Indices a,b,c,free=0;
CFunctions f,g;
Local Plain = f(c,a)*g(a,c) + f(a,c)*g(c,a) + x;
Local Mixed = f(a,N1_?)*g(N1_?,a,b);
Local Nested = f(g(c)+x,a)*g(c)/(p(a)+x);
Local Scalars = d_(a,b)*p(c) + f(free)*p(free);
#$index = c;
Sum $index,a,free;
Print;
.sort
Drop;
Local Values = f(a,b)*p(c)*g(a,f(a)) + g(b) + x;
Sum a,1,2,b;
Sum c,0,3;
Print;
.end
