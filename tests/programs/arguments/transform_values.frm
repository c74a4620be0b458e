#-
* Transformations that change the values of arguments.
Off statistics;
Symbols x,y;
Vectors p,q;
Indices mu,nu;
CFunctions f1,...,f12,g,h;
Local Integers = f1(0,1,2,1);
Local Variables = f2(x,y,2*x+y,g(x),-p,mu,g);
Local Generic = f3(1,2,x,p,x+y,g);
Local Encoded = f4(x,1,0,2) + f4(x,1,y) + f4(x,9,9,9,9,9,9,9,9,9,9,9);
Local Decoded = f5(x,13,y) + f5(x,-5) + f5(x,81) + f6(13);
Local Imploded = f7(0,0,1,0,-2,0,x,0) + f7(0,1,p) + f8(1,0,0,-1,0);
Local Exploded = f9(3,-2*x,0,-1) + f9(2,1/2) + f10(2,-3);
Local Signs = f11(2,-1,3,-4,-1) + f12(2,-1,3,-4,-1);
Transform f1,replace(1,3)=(0,1,1,x+y);
Transform f2,replace(1,last)=(x,y,y,x,p,q,mu,nu,g,h);
Transform f3,replace(1,last)=(xarg_,xarg_^2,2,0);
Transform f4,encode(2,last):base=10;
Transform f5,decode(2,5):base=3;
Transform f6,decode(4,1):base=2;
Transform f7,implode(1,last);
Transform f8,implode(last,1);
Transform f9,explode(1,last);
Transform f10,explode(last,1);
Transform f11,HtoZ(1,last);
Transform f12,ZtoH(1,last);
Print;
.end
