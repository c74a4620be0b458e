* From eight vertices on, dead ends are cut off in another way, which decides the loop found.
Indices i1,...,i14;
Vectors p1,...,p6;
CTensor v(antisymmetric), ring(cyclic);
Local F = v(i1,i2,p1)*v(i2,i3,p2)*v(i3,i4,i5)*v(i4,i1,i6)*v(i5,i7,i8)*v(i6,i9,i10)
        *v(i7,p3,p4)*v(i8,i9,i11)*v(i10,i12,p5)*v(i11,i12,p6);
Local G = v(i1,p1,p2)*v(i1,i2,p3)*v(i2,i3,i4)*v(i3,i5,i6)*v(i4,i7,i8)*v(i5,i7,p4)
        *v(i6,i9,p5)*v(i8,i9,p6);
ReplaceLoop v, arguments=3, loopsize=all, outfun=ring;
Print;
.end
