* The order and the labels of diagrams may differ from FORM's. Their number and weights may not.
Off statistics;
Symbols count, weight;
Vectors q1,...,q4, k1,...,k12;
Set external: q1,...,q4;
Set internal: k1,...,k12;
Model Scalar;
    Particle s, 1;
    Vertex s, s, s: g;
    Vertex s, s, s, s: g^2;
EndModel;
Model Gauge;
    Particle quark, antiquark, -2;
    Particle ghost, antighost, -1;
    Particle gluon, 3;
    Vertex antiquark, quark, gluon: g;
    Vertex antighost, ghost, gluon: g;
    Vertex gluon, gluon, gluon: g;
    Vertex gluon, gluon, gluon, gluon: g^2;
EndModel;

#do option = {TopologiesOnly_,WithEdges_,WithSymmetrizeF_,OnePI_,OnePR_,OnShell_,NoSigma_,NoSnail_\
,NoTadpole_,Simple_,Bipart_,CyclI_,Floop_}
    Local [Scalar `option'] = diagrams_(Scalar, {s}, {s,s}, external, internal, 2, ``option'');
    Local [Gluon `option'] = diagrams_(Gauge, {gluon}, {gluon}, external, internal, 2, ``option'');
    Local [Vertex `option'] = diagrams_(Gauge, {quark}, {quark,gluon}, external, internal, 1, ``option'');
#enddo
.sort
id topo_(?a) = 1;
id node_(?a) = 1;
id edge_(?a) = 1;
Multiply weight + count/coeff_;
Print;
.end
