#-
* ChainIn, ChainOut, ArgImplode, ArgExplode and ArgToExtraSymbol.
Off statistics;
Symbols a,b,c;
Vector p;
Indices mu,nu;
CFunctions f,g,up,down,h,k;
Functions A,B;
Tensor T;
Local In = f(b)*f*f(a,c)*A(1)*A(2)*B*A(3);
Local Out = g(c,a,b+c)*g*T(mu,p,nu)*B(2,1);
Local Up = up(0,0,-1,1,0,1,0) + up(0,3,0,1) + up(0,0,-a,0,a*b,0,p);
Local Down = down(3,-2,0,1) + down(3*a,-2*a*b,5/2,a+b);
Local Extra = h(a+b,2,a+b)*k(c,a+b,p);
ChainIn f;
ChainIn A;
ChainOut g;
ChainOut T;
ChainOut B;
ArgImplode up;
ArgExplode down;
ArgToExtraSymbol h;
ArgToExtraSymbol tonumber k,2,3;
Print;
.end
