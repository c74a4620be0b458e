* expect: this sum diverges
#StartFloat 10d,MZV=4
Local F = mzv_(1,2);
Evaluate;
.end
