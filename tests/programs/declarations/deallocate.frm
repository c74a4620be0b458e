#-
* A sparse table can be emptied. FORM crashes if an element is looked up afterwards.
Off Statistics;
Symbols x;
CFunctions f;
CTable,sparse,t(1);
Fill t(1) = x;
Fill t(2) = x^2;
Local Before = table_(t,f);
.sort
DeallocateTable t;
Local After = table_(t,f);
Print;
.end
