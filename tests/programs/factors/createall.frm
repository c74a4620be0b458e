#-
* All cycles and all paths of a graph.
Off statistics;
Symbols x,y,z;
Vectors p,q,r;
Indices i1,...,i8;
CFunctions v,end,lines;
Local Tetrahedron = v(i6,i2,i3)*v(i6,i4,i5)*v(i2,i4,i1)*v(i3,i5,i1);
Local Apart = v(i1,i2)^2*v(i3,i4)*v(i4,i5)*v(i5,i3);
Local Tree = v(i1,i1,i2)*v(i2,i3);
CreateAll loops,v,lines,type=index,ifnoloop=1;
id v(?a) = 1;
Print;
.sort
#do type = {vector|symbol|snumber}
  Drop;
  .sort
  Local Kinds = v(p,q,x,y,1,5)*v(q,p,y,z,1,-2)*v(r,z,x,-2,3)*v(r,3,4)*v(4,5) + v(x);
  CreateAll loops,v,lines,type=`type',ifnoloop=0;
  id v(?a) = 1;
  Print;
  .sort
#enddo
Drop;
Local Paths = end(i7)*end(i8)*v(i7,i1,i2)*v(i1,i3,i4)*v(i2,i3,i5)*v(i4,i5,i8) + x*end(i1);
CreateAll paths,end,v,lines,type=index,ifnopath=0;
id v(?a) = 1;
Print;
.end
