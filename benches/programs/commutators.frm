* Normal ordering of a power of the oscillator's position, by a rule in a repeat.
Functions up, down;
Symbols j, k;
CFunction state;
Local F = (up + down)^12;
repeat id down*up = up*down + 1;
.sort
Multiply left state(0, 0);
repeat id state(j?, k?)*up = state(j + 1, k);
repeat id state(j?, k?)*down = state(j, k + 1);
Print;
.end
