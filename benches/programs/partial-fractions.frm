* Partial fractions of a product of linear denominators, with coefficients rational in ep.
Symbols ep, a, b;
CFunctions den, rat;
PolyRatFun rat;

Local F = 1;
#do i = 1, 42
    Multiply den({`i' % 14}) * rat(1 + `i'*ep, 1) + den({`i' % 5}) * rat(ep, `i' + ep);
    repeat id den(a?) * den(b?!{a?}) = (den(a) - den(b)) * rat(1, (b - a) * (1 + ep));
    .sort
#enddo
id den(a?) = 1/(a + 1);
Multiply replace_(ep, 1);
Print;
.end
