#-
* A PolyFun for good, and for one module.
Off Statistics;
Symbols x,ep;
CFunction acc;
Local F = x*acc(ep) + 2*x*acc(1+ep) + 3;
Print;
.sort(PolyFun=acc):with a label;
id acc(ep?) = ep;
Print;
.sort
id ep = acc(ep);
ModuleOption noparallel,polyfun=acc;
Print;
.sort
PolyFun acc;
Multiply 2;
.sort
#$terms = 0;
$terms = $terms+1;
ModuleOption sum $terms;
Print;
.sort
PolyFun;
Multiply 3;
#message `$terms' terms
Print;
.end
