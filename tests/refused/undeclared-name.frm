* expect: `alpah` has not been declared
* expect: did you mean `alpha`?
* expect: undeclared-name.frm:5
Symbol alpha;
Local F = 1 + alpah;
.end
