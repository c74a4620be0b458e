#-
* Repeat, while and do.
Off Statistics;
Symbols x,y,n;
CFunctions f,g;
#$top = 7;
Local F = f(6);
Local G = x^5;
Local H = g;
repeat;
  id f(n?{>1}) = f(n-1) + f(n-2);
endrepeat;
repeat id f(n?) = n+1;
while (count(x,1) > 3);
  id once x = y;
endwhile;
while (match(y)) id once y = 2;
do $i = 1,$top,3;
  id g(?a) = g(?a,$i);
enddo;
do $i = 2,1;
  Multiply 0;
enddo;
Assign $last = $i+10;
id g(?a) = g(?a,$last);
ModuleOption local $i,$last;
Print;
.end
