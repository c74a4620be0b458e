* expect: did you mean `momentum`
Symbol momentum;
Local F = momentun;
.end
