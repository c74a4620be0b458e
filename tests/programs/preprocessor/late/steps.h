id x = x + 1;
id x = 3*x;
