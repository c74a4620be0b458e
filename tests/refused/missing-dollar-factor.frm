* expect: has no factor 3
Symbol x;
#$a = x^2-1;
#factdollar $a
Local F = $a[3];
.end
