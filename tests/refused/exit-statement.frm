* expect: a term without x
Symbol x;
Local F = 1 + x;
if (match(x) == 0) exit "a term without x";
.end
