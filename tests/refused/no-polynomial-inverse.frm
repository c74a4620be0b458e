* expect: common factor
Symbol x;
Local F = inverse_(x-1,x^2-1);
.end
