#-
* Variables between modules, and in the preprocessor.
#include names.h
#$largest = -100;
#$least = 100;
#$terms = 0;
Local E = (u + 1/u + v)^3;
.sort
$power = count_(u,1);
if ($power > $largest) $largest = $power;
if ($power < $least) $least = $power;
$terms = $terms + 1;
ModuleOption local $power;
ModuleOption maximum $largest;
ModuleOption minimum $least;
ModuleOption sum $terms;
.sort
#write "%$ terms, from %$ to `$largest'", $terms, $least
#$whole = E;
#$text = (1/2 - v^2)*F(u,-P);
#write "`$text' has %$", $text
#$late = 1;
Drop E;
Local Late = $late + termsin_($whole)*u;
#$late = w;
#assign
$early = $terms*v;
#write "%$", $early
Print;
.end
