#-
* A sum long enough to be read as data, with members of every kind in it.
Off Statistics;
Symbols x,y(:400),n;
Vectors p,q;
Index mu;
CFunctions f,s(antisymmetric);
Functions A,B;
Tensor t;
Local F =
#do i = 1,450
  + `i'/3*x^`i'/x^{`i'-1}*y^`i'/y^{`i'-1} - s(x,`i')*p.q^-2*i_*i_ + B*A(-p)*t(mu,1)*f(mu)
  + f(x+`i'-`i')*2^2 + 0*x + 100000000000000000000/x^(2) + y^`i'
#enddo
  ;
id s(n?,x) = n;
id y^n? = n;
Print +s;
.end
