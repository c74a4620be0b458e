#-
* theta_ and delta_ and their primed variants.
Off statistics;
Symbols x,y;
Vector p;
CFunctions f,g;
#do step = {theta_,thetap_,delta_,deltap_}
Local [`step'one] = f(`step'(0),`step'(-2/3),`step'(5),`step'(x),`step'(1,1,1));
Local [`step'numbers] = f(`step'(3,3),`step'(-1,4),`step'(2/3,1/2),`step'(1/3,1),`step'(3^40,2));
Local [`step'others] = f(`step'(x,x),`step'(x,y),`step'(y,x),`step'(2,x),`step'(p,g),
                          `step'(x+y,x),`step'(-x,x),`step'(1+y,1+y));
Local [`step'none] = x + `step';
#enddo
Print;
.end
