* expect: non-commuting
Functions A,B;
CFunction f;
Local F = f(A*B-B*A);
FactArg f;
.end
