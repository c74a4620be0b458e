* expect: runaway-procedure.frm:3
#procedure again(n)
#call again({`n'+1})
#endprocedure
#call again(0)
.end
