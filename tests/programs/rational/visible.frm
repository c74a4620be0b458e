#-
Off Statistics;
Off Warnings;
Symbols u,v,k,l,m,n;
CFunctions h,j,frac;
PolyRatFun frac;
Local Steps = 6*k*frac(3*u+3,9*u^2-9);
Print "%t";
Multiply 4;
Print "%t";
Multiply frac(2,v);
Print "%t";
Multiply 11;
Print "%t";
$size = coeff_;
Print "%$", $size;
.sort
Print "%t";
if (count(frac,1) == 1) Multiply l;
if (occurs(u)) Multiply m;
id u = 5;
Print;
.sort
id frac(m?,n?) = h(m) - h(n) + j(m+1,n);
Print;
.sort
Drop;
Local Inner = h(3*frac(2*u,4) + k*frac(1,u) + k*frac(1,u) + l*frac(1,u) + l*frac(1,v) + 5*l);
Local Nested = h(frac(u,v)*frac(v^2,u+1)*2) - h(frac(2*v*u,1+u));
#$kept = 3*k*frac(1,u) + k*frac(1,v) + 7*l;
#write "%$", $kept
Print;
.sort
Drop;
Local Inside = k*frac(u+1,u+v) + l*frac(u^2,v-1);
.sort
Argument frac;
  id v = 1+2*u;
EndArgument;
Print "%t";
Print;
.sort
Term;
  Multiply 1 + frac(1,u)*(2+m);
  Sort;
  Print "%t";
  id m = frac(u,3);
EndTerm;
Print;
.sort
Bracket k;
.sort
Collect h;
Print;
.sort
PolyFun j;
Drop;
Local Series = k*j(u) + l;
Term;
  Multiply 1 + 3*j(v);
EndTerm;
Print "%t";
.end
