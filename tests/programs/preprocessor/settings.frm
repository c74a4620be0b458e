#-
* Instructions that steer the preprocessor, and those that change nothing in a result.
Off Statistics;
#addseparator :
#do item = {a:b|c}
#write "with a colon: `item'"
#enddo
#rmseparator |
#do item = {a:b|c}
#write "without a bar: `item'"
#enddo
#define First "1"
#define Second "two"
#show Second
#preout on
Symbols x1,...,x3;
CFunctions f;
Local  E = f( x1 ) + x`First'^{1+2};
#preout off
#timeoutafter 1000
#reset timer
#sortreallocate
#namespace inner
#use x1
#endnamespace
.sort
#timeoutafter 0
#skipextrasymbols 3
ToPolynomial;
Print;
.end
