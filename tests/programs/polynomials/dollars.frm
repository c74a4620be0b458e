#-
Off statistics;
Symbols x,y,z,n;
CFunctions f,g,h;
Vectors p,q;
#$a = 4*x*(y^2-z^2)*(1-x);
#write "before: `$a[0]'"
#factdollar $a
#do i = 1,`$a[0]'
    #write "`i': `$a[`i']' %$", $a[`i']
#enddo
#if isfactorized($a)
    #write "factorised"
#endif
Local Factors = f(numfactors_($a),$a[2],$a[3]) + $a[4]*g($a[0]);
Print;
.sort
Drop;
Local F = f(0) + f(1) + f(-7) + f(-y) + f(3-z) + f(x*z+z) + f(x^2/3-3) + f(2^40*y^2) + f((x+y)^2*z);
id f(x?$b) = 1;
FactDollar $b;
Print "%$ has %$:", $b, $b[0];
do $i = 1,$b[0];
    Print "  %$", $b[$i];
    Multiply g($b[$i]);
enddo;
Print +s;
ModuleOption local $b,$i;
.end
