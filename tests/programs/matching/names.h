* Shared by the tests in this folder. Each line of theirs is a program of its own.
Off Statistics;
Symbols u,v,w,s1,s2,s3,j,k;
Vectors P,Q,K,l1,l2,l3;
Indices a,b,c,d,i1,i2,i3,i4;
CFunctions F,G,H,got,Sym(symmetric),Anti(antisymmetric),Cyc(cyclic),Rev(rcyclic);
Functions X,Y,Z,Here;
Tensors T,U,TSym(symmetric),TAnti(antisymmetric),TCyc(cyclic),TRev(rcyclic);
Set letters: w,u,v;
Set images: s3,s1,s2;
Set momenta: Q,P;
Set names: G,F;
.global
#define show "Print; .store"
