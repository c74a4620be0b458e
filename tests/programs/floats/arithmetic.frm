Off statistics;
#StartFloat 20d
Symbols x, y;
CFunction f;
Local F = (1.5*x - y/3 + 0.25)^2 + f(1.0) - f(1) + x/7.0;
Local G = 1.0e-30*x + 2.5e+40*y + 1/3;
Print;
.sort
Chop 1.0e-20;
ToFloat;
Format FloatPrecision 5d;
Print;
.sort
StrictRounding 3d;
Format FloatPrecision;
Print;
.sort
ToRational;
Print;
.sort
#StartFloat 1d
Drop;
Local H = 2.4*x;
Print;
.sort
#EndFloat
Local H = H + x + f(x)*H;
Print;
.end
