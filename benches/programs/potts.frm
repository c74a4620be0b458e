* The partition function of the Potts model on a strip, one bond at a time.
#define WIDTH "6"
#define LENGTH "4"
Symbols q, v;
CFunction group;
Off statistics;
#procedure Bond(i, j)
    if (match(group(?a, `i', ?b, `j', ?c)));
        Multiply 1 + v;
    else;
        id group(?a, `i', ?b) * group(?c, `j', ?d) =
            group(?a, `i', ?b) * group(?c, `j', ?d) + v * group(?a, `i', ?b, ?c, `j', ?d);
        Symmetrize group;
    endif;
    .sort
#endprocedure
Local Z = <group(1)>*...*<group(`WIDTH')>;
#do row = 1, `LENGTH'
    #do site = 1, `WIDTH' - 1
        #call Bond(`site', {`site' + 1})
    #enddo
    #do site = 1, `WIDTH'
        id group(?a, `site', ?b) = v * group(?a, `site', ?b) + group(?a, ?b) * group(`site');
        id group = q;
        .sort
    #enddo
#enddo
id group(?a) = q;
id v = -1;
Print;
.end
