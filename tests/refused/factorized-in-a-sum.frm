* expect: the factorised expression `F` cannot stand here
Symbol x;
LocalFactorized F = (1+x)*x;
.sort
Local G = F;
.end
