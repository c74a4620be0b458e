#-
* table_ and extrasymbol_.
Off statistics;
Symbols a,b,x,y;
CFunctions f,g;
Table dense(0:1,-1:1);
Fill dense(1,-1) = a + 1;
Fill dense(0,0) = b;
Table,sparse,scattered(1);
Fill scattered(4) = a;
Fill scattered(-2) = 3;
Table shifted(1:2,x?);
Fill shifted(1) = x + 1;
Fill shifted(2) = x^2;
Local Powers = table_(dense,x,y);
Local Marked = table_(scattered,f) + table_(dense,g);
Local Parameter = table_(shifted,y,b);
Local Stays = table_(dense,x) + table_(f,x);
Print "%t";
.sort
Drop;
Local Extra = f(a+b,x*y);
ArgToExtraSymbol;
id f(x?,y?) = g(extrasymbol_(y),extrasymbol_(1),extrasymbol_(3),extrasymbol_(a));
Print;
.end
