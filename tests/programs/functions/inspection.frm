#-
* Functions of a whole expression or variable.
Off statistics;
Symbols a,x,y;
Vectors p,q;
CFunctions f,g;
Local Mixed = -6/5*g(1)*p.q*x^2/y + 9/10*g(1)^2*p.q^3*x^3/y^2/a;
Local Nothing = 0;
.sort
Skip;
Local Grouped = (1+a)*(x*g(2)+x^3);
Bracket x,g;
.sort
#$mixed = Mixed;
#$nothing = 0;
Drop;
#do subject = {Mixed,Nothing,$mixed,$nothing}
Local [of`subject'] = f(termsin_(`subject'),sizeof_(`subject'))
                     * g(firstterm_(`subject'),content_(`subject'),factorin_(`subject'));
#enddo
Local Brackets = f(firstbracket_(Grouped),firstbracket_(Mixed),firstterm_(Grouped));
Local Others = f(content_(2*x),termsin_(x),factorin_(2*x));
Print;
.end
