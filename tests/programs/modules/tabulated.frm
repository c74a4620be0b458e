* A table element knows an expression by its position, also after that has been dropped.
Symbols x, w#3;
Table T(0:1);
Local first = x;
Local second = x^2;
.sort
Fill T(0) = first;
Fill T(1) = 3*second;
Drop second;
.sort
Local third = w^4;
.sort
Local F = T(0) + T(1);
Print;
.end
