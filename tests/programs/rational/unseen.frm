#-
* No statement here looks at the function, so its factors wait for the sort.
Off Statistics;
Symbols u,v,k,l,n;
CFunctions h,j,frac;
PolyRatFun frac;
Local Chain = h(30);
repeat id h(n?pos_) = frac(n*u+1,n*u+u+1)*h(n-1)*2;
Print;
.sort
Drop;
Local Tree = h(9);
repeat id h(n?{>1}) = frac(u+n,u-n)*h(n-1) - frac(n,2*u+v)*h(n-2)*(n-8);
id h(n?) = n+1;
Multiply replace_(v,3);
Print;
.sort
Drop;
Local Removable = h(1) + j(1);
id h(1) = k*frac(u^2-1,v);
id j(1) = l*frac(1/v,u-1);
Multiply frac(v,u-1);
id l = l*frac(u^2-2*u+1,u+5);
Multiply replace_(u,1,v,0);
Print;
.sort
Drop;
Local Kept = (k+l)*(frac(1,u)*h(1) + frac(1,u+1)*h(2));
Bracket k,l;
.sort
Keep Brackets;
id k = frac(u,2)*l;
Print;
.sort
CreateSpectator aside,"unseen.spectator";
Multiply frac(u+1,3) + k;
if (count(k,1) == 0) ToSpectator aside;
.sort
PolyRatFun;
CopySpectator Back = aside;
Print;
.sort
PolyRatFun frac;
RemoveSpectator aside;
Print;
.end
