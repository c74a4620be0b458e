#-
* Named, inline, ranged, ordered and built-in sets.
Off Statistics;
Symbols a,b,c,x,n;
Vectors p,q;
Indices mu,nu;
CFunctions f,g,h,R;
Set low: a,b,c;
Set sorted(ordered): c,a,b;
Set numbers: 3,-1,7;
Set momenta: p,q;
Set names: g,h;
Set nothing;
#$two = 2;
Local Elements = R(low[3],sorted[1],numbers[2],low[$two])*names[2](x)*momenta[1].momenta[2];
Local Positions = f(a) + f(c) + f(x) + g(1) + g(2) + h(b);
Local Ranges = f(-1,0) + f(1,0) + f(2,0) + f(5,0) + f(1/2,0) + f(a,0);
Local Kinds = f(1,1,1) + f(mu,1,1) + f(p,1,1);
id f(x?nothing) = 0;
id f(x?low[n]) = R(n,numbers[n]);
id g(n?{1,2}) = names[n]({p,q}[n]);
id h(x?low?sorted) = R(x);
id f(x?{>0,<=2},0) = R(x);
id f(x?neg_,0) = R(0,x);
id f(x?!number_,0) = R(x,x);
id f(nu?int_,1,1) = 0;
id f(nu?fixed_,1,1) = g(nu);
id f(nu?momenta,1,1) = h(nu);
Print;
.end
