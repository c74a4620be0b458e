Off statistics;
Symbols x1, x2, y;
Indices mu;
Vectors p;
CFunctions f, g;
#opendictionary tex
    #add x1: "x_1"
    #add mu: "\mu"
    #add f: "\phi"
    #add g(1,y): "G_y"
    #add 1/2: "\frac{1}{2}"
    #add *: " "
    #add ^: "**"
#closedictionary
Local F = x1^2/2 + x2*f(x1,mu) + 3*g(1,y)*g(2,y) + p(mu);
.sort
#usedictionary tex
Print;
.sort
#write "%E", F
#closedictionary
#usedictionary tex (nonumbers,nospecials)
Print;
.sort
#closedictionary
Print;
.end
