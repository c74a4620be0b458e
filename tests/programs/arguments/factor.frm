#-
* FactArg with a coefficient option, and in its old mode.
Off statistics;
Symbols x,y;
Vectors p,q;
CFunctions dropped,apart,signed,f,g;
Functions A,B;
#do name = {dropped,apart,signed}
Local F`name' = `name'(-6*x*y) + `name'(-p) + `name'(-7) + `name'(0) + `name'(2/3) + `name'(x)
                + `name'(-4*x-6*y) + `name'(x/2-y/4);
#enddo
FactArg (0) dropped;
FactArg (1) apart;
FactArg (-1) signed;
Print +s;
.sort
On oldfactarg;
Drop;
Local Monomials = f(-6*x^2/y) + f(g(1)*p.q^2*A*B) + f(-p) + f(p.q) + f(-7) + f(x*y);
Local Sums = f(x^2*y+x^3) + f(-x*y-x) + f(-4*x-6*y) + f(1/x+1/x^2) + f(A*B*x+A*A) + f(B*A+A*A)
           + f(g(1)^2*x/3+g(1)*x/6);
FactArg f;
* FORM stores a lone function that it took out as a sum, which sorts elsewhere, until this.
Argument f;
EndArgument;
Print +s;
.end
