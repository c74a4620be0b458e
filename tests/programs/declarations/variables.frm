#-
* Properties of symbols, indices and functions, and what declaring a name again does.
Off Statistics;
Symbols x(:2),y(-1:1),w#=4,z#c,D,[D-4],[a b],heavy{d=3};
Vectors p,q{d=1};
Indices i=3,k=0,m,j=D:[D-4];
CFunctions up(symmetric),down(-symmetric),odd(anti),ring(cyclic),mirror(rcyclic),pair>=2<3;
NFunctions A,B;
Commuting c;
Tensors t(s);
CTensors ct;
NTensors u,v;
Local Limits = (1+x)^4 + (y+1/y)^3 + w^7 + z*[a b];
Local Traces = d_(i,i) + x*d_(j,j) + d_(k,k) + y*d_(m,m);
Local Orders = up(y,x)*down(x,y) + odd(y,x) + ring(3,1,2) + mirror(3,2,1,4) + pair(1) + pair(1,2);
Local Kinds = v(m)*u(i)*t(m,p)*ct(q) + B*A*c;
Local Weight = heavy^2*q.q*dimension_;
Print;
.sort
Drop;
.sort
Symbol x;
Index i;
CFunction up;
Local Again = x^3*d_(i,i)*up(y,x);
Print;
.end
