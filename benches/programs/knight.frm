* Closed walks of a knight on a 12 by 12 board, counted by how often they touch its edge.
Symbols x, y, edge;
CFunctions at;
Table moves(1:8, x?, y?);
Fill moves(1) = at(x+1,y+2), at(x+2,y+1), at(x+2,y-1), at(x+1,y-2),
    at(x-1,y-2), at(x-2,y-1), at(x-2,y+1), at(x-1,y+2);
Set rim: 1, 12;

Local F = at(1,1);
#do step = 1, 60
    id at(x?,y?) = <moves(1,x,y)> + ... + <moves(8,x,y)>;
    if (match(at(?a, x?{<1}, ?b)) || match(at(?a, x?{>12}, ?b))) Discard;
    if (match(at(?a, x?rim, ?b))) Multiply edge;
    .sort
#enddo
id at(1,1) = 1;
id at(?a) = 0;
id edge = 2;
Print;
.end
