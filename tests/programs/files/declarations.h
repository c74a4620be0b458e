Off statistics;
Symbols x, y(:5), [a+b], z#C, n;
Vectors p, q;
Dimension n;
Indices mu, nu, i=3, j=0;
CFunctions f, fs(symmetric), fa(antisymmetric), c#I;
Functions A, B;
Tensors T, U(cyclic);
NTensors NT;
