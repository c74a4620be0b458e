* Shared by the tests in this folder. Each line of theirs is a program of its own.
Off Statistics;
Symbols u,v,w,j,k;
Vectors P,Q,l;
Indices a,b;
CFunctions F,G,got;
Tensors T;
.global
#define show "Print; .store"
