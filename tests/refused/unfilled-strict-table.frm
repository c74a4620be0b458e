* expect: the strict table `t` lacks 1 element
Table strict,t(1:2);
Fill t(1) = 1;
.end
