#-
* Transformations that move or remove arguments, within and beyond their number.
Off statistics;
Symbols a,b,c,d;
Vector p;
Indices mu,nu;
CFunctions f1,...,f16,g;
Tensor T;
#$two = 2;
#do n = 1,16
Local F`n' = f`n'(a,b,c,a,d);
#enddo
Local Slots = T(mu,nu,p);
Transform f1,reverse(2,last);
Transform f2,reverse(2,8);
Transform f3,cycle(1,last-1)=+1;
Transform f4,cycle($two,5)=-6;
Transform f5,permute(1,2,5)(3,$two);
Transform f6,permute(1,2)(3,8);
Transform f7,dedup(1,last);
Transform f8,dropargs(4,8);
Transform f9,selectargs(4,$two);
Transform f10,addargs(1,4);
Transform f11,mulargs(3,8);
Transform f12,addargs(1,2),mulargs(1,2),reverse(1,last);
Transform f13,islyndon(1,last)=(2,3);
Transform f14,islyndon>(last,1)=(c+d,3);
Transform f15,tolyndon(2,last)=(g(1),0);
Transform f16,tolyndon>(1,4)=(a,b);
Transform T,reverse(1,last),permute(1,2);
Print;
.end
