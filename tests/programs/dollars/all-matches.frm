* Each result of `id all` goes through the module before the next one reads a variable.
Off statistics;
Symbols n, x;
CFunctions f;
#$power = 1;
Local F = f(1)*f(2)*f(3);
id all, f(n?) = x^$power;
$power = $power + 1;
ModuleOption noparallel;
Print;
.end
