#-
* The sequence of random_ and ranperm_ under several seeds.
Off statistics;
Symbol x;
CFunction f;
#do seed = {none,7,3000000000,5000000000000}
#if "`seed'" != "none"
#setrandom `seed'
#endif
Drop;
Local Small`seed' = f(random_(6),random_(1),random_(99999),random_(2),random_(0),random_(x));
Local Big`seed' = f(random_(2^31),random_(10^30));
Local Order`seed' = ranperm_(f,1,...,9);
Print;
.sort
#enddo
.end
