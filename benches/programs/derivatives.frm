* A high derivative of f(g(h(x))), with the derivatives of g and h as symbols.
#define ORDER "22"
Symbols n, f, g1,...,g{`ORDER'+1}, h1,...,h{`ORDER'+1}, pending;

Local F = 1;
#do order = 1, `ORDER'
    Multiply pending;
    id pending = pending + f * g1 * h1;
    #do i = 1, `order'
        id pending * g`i'^n?pos_ = pending * g`i'^n + n * g`i'^(n-1) * g{`i'+1} * h1;
        id pending * h`i'^n?pos_ = pending * h`i'^n + n * h`i'^(n-1) * h{`i'+1};
    #enddo
    id pending = 0;
    .sort
#enddo
Multiply replace_(<g1,1>,...,<g`ORDER',1>, <h1,1>,...,<h`ORDER',1>);
Print;
.end
