#-
* SplitArg with each option, SplitFirstArg and SplitLastArg.
Off statistics;
Symbols a,b,c;
Vectors p,q;
CFunctions all,second,multiple,constant,power,call,vec,first,last,g;
Local All = all(1+a-2*b,c,0,3*c,p-q) + second(a+b,a+c,b+c);
Local Multiples = multiple(a+3*b+a*b,b,2*b,a+c) + constant(a-4,1/2,7);
Local Containing = power(1/b^2+b+b^2+a*b^3,b^2) + call(a+g(1)*b+g(2)+g(1)^2) + vec(p+a*q+p.q);
Local Ends = first(2+a+b,-c,c) + last(2+a+b,-c,c);
SplitArg all;
SplitArg second,2;
SplitArg (b) multiple;
SplitArg (1) constant;
SplitArg ((b^2)) power;
SplitArg ((g(1))) call;
SplitArg ((q)) vec;
SplitFirstArg first;
SplitLastArg last;
Print;
.end
