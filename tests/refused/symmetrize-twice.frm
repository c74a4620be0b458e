* expect: no argument may be listed twice
* expect: symmetrize-twice.frm:5
CFunction f;
Local F = f(3, 2, 1);
Symmetrize f (1, 2), (2, 3);
.end
