#-
* The codes of #write, and $-variables as text.
Off statistics;
Symbols x, y, aRatherLongNameForOneSymbol;
CFunctions f;

Local F = 1 - x/2 + f(1 - y, -2)*y^-1;
Local Zero = 0;
Local Bracketed = (1 + x)*(1 - y);
#$long = (1 + x/3 + aRatherLongNameForOneSymbol)^4;
#$huge = 7^200*x;
#$zero = 0;
#write "before any expression: %$", $long
Bracket x;
.sort

#write "[%e] [%E]", F, F
#write "[%+e] [%+E]", F, Bracketed
#write "[%e] [%E] [%$]", Zero, Bracketed, $zero
#write "after an expression: %$", $long
#write "with an indent: %8$", $long
#write "%$", $huge
#write "one\ttwo\nthree%14tfour %% %s %5d", "five", 6
#write "no line feed, %"
#write "so this follows"
#write "A text that is longer than a line is cut at the width, even in the middle of a word."
#message A message is cut at the width as well, and the three marks in front of it count.
#message `$long' `$zero'

#do term = F
    #message `term'
#enddo

#write "%E", Bracketed
#write "padding beyond the line%200t is left out"

Format C;
#write "%$", $long
#write "%e", Bracketed(result)
Format Fortran;
#write "      value = %$", $long
#write "      value = %$", $huge
Format Fortran90;
#write "      value = %$", $huge
Format normal;
Format nospaces;
#write "[%e] [%E]", F, Zero
.end
