#-
* Reserved names stay as they are, and sort in a fixed order.
Off Statistics;
Symbols x;
CFunctions f;
Functions A;
Local Elementary = lin_(3,x) + li2_(x) + atanh_(x) + acosh_(x) + asinh_(0) + tanh_(x) + cosh_(x)
    + sinh_(x) + atan2_(x,1) + atan_(x) + acos_(x) + asin_(x) + tan_(x) + cos_(0) + sin_(pi_)
    + ln_(1) + sqrt_(4) + f(x);
Local Inactive = A*conjg_(x)*setfun_(x)*f;
Local Constants = x*em_*ee_*sep_*pi_^2;
Print;
.sort
id sqrt_(x?) = root_(2,x);
id ln_(1) = 0;
id pi_^2 = 6*f(2);
Print;
.end
