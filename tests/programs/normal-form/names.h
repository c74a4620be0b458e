* Shared by the tests in this folder. Each line of theirs is a program of its own.
Off Statistics;
Symbols u,v,w,D,small(:2);
Vectors P,Q,K;
Indices a,b,c,d,e,free=0,big=D;
CFunctions F,G,Sym(symmetric),Anti(antisymmetric),Cyc(cyclic),Rev(rcyclic),Down(-symmetric);
Functions X,Y,Z;
Tensors T,TAnti(antisymmetric);
.global
#define show "Print; .store"
