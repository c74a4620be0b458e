#-
Off statistics;
Symbols u,v;
CFunctions h,dropped,apart,signed,other,old;
Vector k;
#do f = {dropped,apart,signed,other,old}
Local [`f'] = h(1)*`f'(-10*u^2*v) + h(2)*`f'(-4*u-6*u*v) + h(3)*`f'(u/3+v/9) + h(4)*`f'(-u-v)
    + h(5)*`f'(u,-7,2/5,0,-k) + h(6)*`f'(3*v,1+u);
#enddo
FactArg (0) dropped;
FactArg (1) apart;
FactArg (-1) signed;
FactArg (u) other;
Print +s;
.sort
On OldFactArg;
Drop;
Local Old = old(-10*u^2*v,-4*u-6*u*v,u^2-1,-k);
FactArg old;
Print;
.end
