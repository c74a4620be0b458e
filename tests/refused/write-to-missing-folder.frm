* expect: cannot open nowhere/result.txt
#write <nowhere/result.txt> "text"
.end
