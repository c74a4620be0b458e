* expect: #assign stands alone
#assign $a = 1;
.end
