* A delayed variable is replaced at once in the name of a definition, and later in its text.
#define count "1"
#define slot "leg`~count'"
#define `slot' "value of `slot'"
#procedure show(text)
  #redefine count "7"
  #message `text'
#endprocedure
#redefine count "2"
#message `leg1'
#call show(`slot')
.end
