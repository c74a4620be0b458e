#-
* Shuffle and Stuffle, with the order in which they generate terms.
Off statistics;
Symbols a,b,c,w#=3;
CFunctions f,one,plus,minus,single;
Functions A,B;
Local Distinct = f(a,b)*f(c,1)*f;
Local Runs = 2/3*f(0,0,1,a)*f(0,0,0,1);
Local Three = f(a)*f(a,b)*f(c);
Local Once = one(a)*one(b)*one(c);
Local Apart = A(a)*B*A(b);
Local Plus = plus(2,-1)*plus(2,3);
Local Minus = minus(1,-2)*minus(1,1);
Local Triple = plus(1)*plus(-2)*plus(1,1);
Local Roots = plus(2*w)*plus(-w^2,1);
Local Unfit = plus(a)*plus(0)*plus(1);
Local Single = single(1)*single(2)*single(4);
Shuffle f;
Shuffle once,one;
Shuffle A;
Stuffle plus+;
Stuffle minus-;
Stuffle once,single+;
Print "%t";
.end
