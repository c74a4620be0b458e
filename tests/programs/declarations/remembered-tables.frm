* Right-hand sides with tables are remembered by their values. The same values come many times.
Off statistics;
Symbols x, y(:3), n, m;
Indices mu;
Vectors p;
CFunctions f, g;
Functions A, B;
Table fib(0:9);
Fill fib(0) = 1, x;
#do i = 2, 9
    Fill fib(`i') = fib({`i'-1}) - x*fib({`i'-2});
#enddo
Table sparse, zerofill, gaps(1, x?);
Fill gaps(1) = g(x + 1)/x;
Fill gaps(2) = y^2 + y^-1;
#$value = 2 + x;
Table sparse, open(1);
Fill open(0) = A*p(mu);
Fill open(1) = $value;
Local F = sum_(m, 1, 6, g(m)*y*B*p(mu) * sum_(n, 0, 3, f(n)));
.sort
id f(n?) = fib(n + 5) * gaps(n, n + 1) + open(n) + g(fib(n));
id g(m?int_) = m;
Print;
.sort
* Elements that are not the same each time.
#$count = 0;
Table moving(0:1);
Fill moving(0) = $count;
Fill moving(1) = random_(1000);
Drop F;
Local G = sum_(m, 1, 40, x^m*f(mod_(m, 2)));
.sort
$count = $count + 1;
id f(0) = g(moving(0)) + moving(0);
ModuleOption noparallel;
.sort
id f(n?) = g(moving(n));
Print;
.end
