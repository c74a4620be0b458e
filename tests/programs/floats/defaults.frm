* What #StartFloat leaves out comes from the one before it, or else from the setup.
#: DefaultPrecision 100
#: MaxWeight 3
Off statistics;
#StartFloat
Local F = mzv_(3);
Evaluate;
Print;
.sort
Drop;
.sort
#EndFloat
#StartFloat 10d,MZV=5
#EndFloat
#StartFloat
Local G = mzv_(5);
Evaluate;
Print;
.end
