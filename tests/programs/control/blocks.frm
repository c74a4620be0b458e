#-
* Argument, term and inside.
Off Statistics;
Symbols x,y,n;
CFunctions f,g,h;
Set gh: g,h;
Local F = f(x,x,x)*g(x,x,x)*h(x,f(x),x);
Argument 1,f,2,gh,3;
  id x = y;
EndArgument;
Argument h;
  Argument;
    Multiply 2;
  EndArgument;
EndArgument;
Print;
.sort
Drop F;
Local G = x^3;
Term;
  id x = y+1;
  id y^n? = f(n)*y;
  id f(n?) = 1;
  Sort;
  $size = coeff_;
  Multiply f($size);
EndTerm;
$copy = term_ + x;
Inside $copy;
  id x = y^2;
EndInside;
Multiply g($copy);
ModuleOption local $copy,$size;
Print;
.end
