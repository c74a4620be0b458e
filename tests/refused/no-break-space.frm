* expect: no-break space
Symbol x;
Local F = x + 1;
.end
