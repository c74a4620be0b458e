* expect: semicolon
Symbol x;
Local F = x + 1
Print;
.end
