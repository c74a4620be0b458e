#-
* The order of the factors of a term, and of the arguments of functions with a symmetry.
#include names.h
Local Kinds = w*u*i_^3*K.P*Q(a)*K*d_(c,b)*e_(e,d)*T(1)*G*F*cos_(u)*Y*X*5/(u+1)*v^w*g_(2,K); `show'
Local Arguments = F(u+v)*F(G(1))*F(u^2)*F(-u)*F(2/3)*F(v)*F(u,1)*F(Q)*F(b)*F(-K)*F(7)*F(-7)*F(G)*F(X)*F*F(2^31); `show'
Local Slots = T(b)*T(a,c)*T(3)*T(Q,a)*T(-P)*T; `show'
Local Epsilons = e_(c,b,a)*e_(d,P) + e_(a,b,a); `show'
Local Symmetric = Sym(G(1),P.Q,u+v,u^2,3*u,-u,2/3,v,Q,b,-K,7,-7,X,G); `show'
Local Antisymmetric = Anti(w,u,v) + Anti(v,u) + Anti(u+1,1+u) + TAnti(b,Q,a); `show'
Local Cycles = Cyc(w,u,v,u) + Rev(2,1,3,4) + Down(1,u,3); `show'
Local Gammas = g_(3,a)*g_(1,b)*g5_(1)*g_(3,P)*g7_(3)*X*g_(1,c)*g6_(1); `show'
Local Projectors = g5_(1)*g5_(1) + u*g6_(1)*g6_(1) + v*g6_(1)*g7_(1) + w*g5_(1)*g7_(1) + D*g7_(1)*g_(1,a)*g6_(1); `show'
Local Limits = (1+small)^4 + F(small^3+1) + small^4/small^3; `show'
CommuteInSet {X,Y},{Z,Z};
Local Commuted = Y*X*Z(5)*Z(4)*Y(5)*Y(4)*X;
Print;
.end
