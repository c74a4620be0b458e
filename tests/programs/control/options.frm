#-
* The options of id, also as statements of their own.
Off Statistics;
Symbols x,y,z,a,n,once;
CFunctions f,g;
Functions A;
Set xy: x,y;
#do name = {Once,Only,Multi,Many,Select,All,Disorder,Also,Word}
Local `name'F = x^2*y + x + f(1)*f(2)*once + A(2)*A(1);
#enddo
if (expression(OnceF)) once x = z;
if (expression(OnlyF)) only x = z;
if (expression(MultiF)) multi a?xy = g(a);
if (expression(ManyF)) many a?xy = g(a);
if (expression(SelectF)) select xy x = z;
if (expression(AllF)) id all(normalize),f(n?) = g(n);
if (expression(DisorderF)) disorder A(n?)*A(a?) = g(n,a);
if (expression(WordF)) id once = 5;
if (expression(AlsoF));
  idnew x = y;
  idold y = x;
endif;
Print;
.end
