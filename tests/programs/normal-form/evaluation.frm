#-
* The sequence in which built-in functions act while a term is normalised.
#include names.h
Local Swapped = u^3*v*F(u,P)*P.K*replace_(u,v,v,u,P,-Q); `show'
Local Successive = G(u)*replace_(v,w)*replace_(u,v) + F(u)*replace_(u,v,u,w); `show'
Local OwnArgument = G(u^2*replace_(u,w))*u; `show'
Local BeforeAndAfter = (v*nterms_(u) + w*fac_(u))*replace_(u,4) + D*nterms_(u)*replace_(u,v+w); `show'
Local AfterContraction = d_(a,b)*G(a)*replace_(a,c); `show'
Local AfterLimits = small^3*replace_(small,u) + v^3*replace_(v,small) + 1; `show'
Local Names = F(v,u)*X*replace_(F,Anti,X,Y); `show'
Local Reversed = F(1,reverse_(u,v,w),2) + Anti(reverse_(u,v)) + G(reverse_); `show'
Local AsRules = u^3*v*id_(u^2,w+1,v,u) + P.Q^2*id_(P.Q,D); `show'
.end
