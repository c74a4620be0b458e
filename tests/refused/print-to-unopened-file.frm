* expect: the file terms.txt is not open for writing
* expect: print-to-unopened-file.frm:5
Symbol x;
Local F = 1 + x;
Print <terms.txt> "%t";
.end
