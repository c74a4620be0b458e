#-
* Wildcards that are restricted to sets.
#include names.h
#do set = {int_,pos_,pos0_,neg_,neg0_,even_,odd_,number_,symbol_,!number_,!int_}
Local [`set'] = F(-3) + F(0) + F(4) + F(2/3) + F(2^31) + F(u) + F(u+1); id F(s1?`set') = got(s1); `show'
#enddo
#do set = {index_,fixed_,dummyindices_}
Local [`set'] = F(a) + F(2) + F(P) + F(b)*G(b); Sum b; id F(i1?`set') = got(i1); `show'
#enddo
Local Vectors = F(P) + F(-P) + F(P+Q); id F(l1?vector_) = got(l1); `show'
Local Signed = F(Q) + F(-Q) + F(K) + F(-K); id F(l1?{-Q,K}) = got(l1); `show'
Local Range = F(1) + F(2) + F(5) + F(6) + F(5/2); id F(j?{>1,<=5}) = got(j); `show'
Local Outside = F(u) + F(s1) + F(1/3) + F(u+v); id F(s2?!letters) = got(s2); `show'
Local Unlike = G(u,u) + G(u,w); id G(s1?,s2?!{s1?}) = got(s1,s2); `show'
Local NotBoundYet = G(u,u); id G(s1?!{s2?},s2?) = got(s1,s2); `show'
Local Position = F(u) + F(w) + F(s1); id F(s2?letters[j]) = got(j)*images[j]; `show'
Local SamePosition = G(w,Q) + G(u,Q); id G(s1?letters[j],l1?momenta[j]) = got(j); `show'
Local Mapped = F(u) + F(w) + F(1); id F(k?letters?images) = got(k); `show'
Local Names = F(1) + G(2) + H(3); id H?names[j](k?) = got(j,k)*names[j]; `show'
.end
