* termsin_ and sizeof_ see the result of an expression that the module has finished.
Off statistics;
Symbols x, y, z;
Local Earlier = (x + y)^2;
Local Own = x;
.sort
Local Later = termsin_(Earlier) + sizeof_(Earlier)*x + firstterm_(Earlier)*y^5 + termsin_(Own)*y^20;
if (expression(Earlier, Own)) Multiply 2*x*z + 2*z^2;
if (expression(Own)) Multiply y^termsin_(Own) * x^termsin_(Earlier);
Print;
.end
