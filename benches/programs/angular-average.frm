* The average of a product of dot products over the directions of one vector.
Vectors k, p1,...,p6;
Tensor t;
Symbols s, u;
Local F = (k.p1 + s*k.p2)^4 * (k.p3 - k.p4)^4 * (k.p5 + u*k.p6 + k.p1)^6;
ToTensor k, t;
.sort
id t(?a) = dd_(?a);
.sort
#do i = 1, 6
    #do j = `i', 6
        id p`i'.p`j' = {`i' * `j' % 5 + 1} + s*{(`i' + `j') % 2};
    #enddo
#enddo
Print;
.end
