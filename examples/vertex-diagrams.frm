#-
* How many diagrams has the vertex of QED? Those that are irreducible, have no self-energy on a leg
* and do not vanish by Furry's theorem number 1, 7 and 72 at one, two and three loops.

Off statistics;
Vectors q1,...,q3, k1,...,k12;
Set external: q1,...,q3;
Set internal: k1,...,k12;

Model QED;
    Particle electron, positron, -2;
    Particle photon, 3;
    Vertex positron, electron, photon: e;
EndModel;

#do loops = 1, 3
    Local Vertex`loops' = diagrams_(QED, {electron}, {electron, photon}, external, internal,
        `loops', `OnePI_' + `Floop_');
#enddo
.sort

#do loops = 1, 3
    #$count = termsin_(Vertex`loops');
    #write "`loops' loops: %$", $count
#enddo
.end
