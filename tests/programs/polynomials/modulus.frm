#-
Off statistics;
Symbols x,y,z,n;
CFunctions f,g,h;
Vectors p,q;
Local F = 25*x + y/3 - z + 11*n + f(20*x);
.sort
Modulus 11;
#$a = 12*x;
Local Division = g(div_(x^3+1,3*x+2),rem_(x^3+1,3*x+2),inverse_(x+2,x^2+1),mul_(x+7,x+8));
Local Dollar = h($a);
Print;
.sort
Modulus plusmin,alsodollars,7;
Drop Division,Dollar;
#$a = 12*x;
#write "%$", $a
Multiply 2;
Argument f;
    Multiply 3;
EndArgument;
Print;
.sort
Modulus alsofunctions,alsopowers,5;
Drop;
Local G = f(7,6*x+g(9)) + x^3 + 1/y;
id f(n?,?a) = f(n+4,?a);
id f(1,?a) = h(?a);
Multiply x^4;
Print;
.sort
Modulus 13;
Drop;
Local H = 2*x^4 - 2;
Local Large = x^2 + 2;
Factorize;
Print;
.sort
Modulus 2305843009213693951000000000000000000001;
Drop;
Local K = x/2 - y;
Print;
.sort
Modulus 0;
Multiply -1/3;
Print;
.end
