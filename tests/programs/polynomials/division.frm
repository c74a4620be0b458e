#-
Off statistics;
Symbols x,y,z,n;
CFunctions f,g,h;
Vectors p,q;
#procedure divide(number,dividend,divisor)
    + f(`number',div_(`dividend',`divisor'),rem_(`dividend',`divisor'))
#endprocedure
Local Division =
    #call divide(1,9,4)
    #call divide(2,x^4+x+1,3*x^2-2)
    #call divide(3,x^2*y/5+z^3,x*z+y/3+x^2)
    #call divide(4,y^3,x-y)
    #call divide(5,x^2+1/x^2,x)
    #call divide(6,g(1)^2*x+h(1),g(1)*x-p.q)
    #call divide(7,g(1)+h(1),3*g(1)+5*h(1))
    #call divide(8,0,1+x)
    ;
Local Inverse = f(1,inverse_(x^2+2,x^3-x/2+5)) + f(2,inverse_(x^5/3,x^2+x+1)) + f(3,inverse_(4,x))
    + f(4,inverse_(g(1)-2,g(1)^2+1));
#$big = (1+x/2-y+2^40*z)^3;
Local Product = mul_($big,$big-x) - $big*($big-x) + mul_(1/x+g(1),x-p.q) + mul_(0,x);
Local Stays = div_(x) + mul_(y);
Print +s;
.end
