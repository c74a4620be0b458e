#-
* Signs, rounding, extremes, roots and counts, and the arguments on which they stay.
Off statistics;
Symbols x,y,k(-2:6),w#=5;
Vector p;
CFunction f;
Local Abs = f(abs_(0),abs_(-8),abs_(-2/7),abs_(-3^50),abs_(-x),abs_(-1,2));
Local Sig = f(sig_(0),sig_(-8),sig_(2/7),sig_(-3^50),sig_(-p),sig_(1,1));
Local Sign = f(sign_(0),sign_(-7),sign_(3^50),sign_(-2^70),sign_(2/7),sign_(x));
Local Extreme = f(min_(4,-1/3,9),max_(4,3^50,9/2),min_(6),max_(1,x),min_(y,y));
Local Round = f(integer_(9/4),integer_(-9/4),integer_(9/4,1),integer_(-9/4,1),integer_(-9/4,0),
                integer_(-9/4,-1),integer_(-3^50/2),integer_(9/4,3),integer_(5,x),integer_(x));
Local Root = f(root_(2,49/4),root_(3,-125),root_(2,-9),root_(2,18),root_(1,7),root_(0,7),
               root_(2,0),root_(-2,9),root_(2,x^2));
Local Counts = f(nargs_(x,p,0),nterms_(0),nterms_(p),nterms_((1+x+y)^2),nterms_(x,y));
Local Limits = f(maxpowerof_(k),maxpowerof_(x),maxpowerof_(w),maxpowerof_(2),minpowerof_(k));
Local Inactive = f(dummy_(x),dummyten_(p),match_(y),pattern_(1,2));
Local Empty = f(1)*nargs_ + f(2)*min_ + f(3)*max_ + f(4)*integer_ + f(5)*abs_;
Print;
.end
