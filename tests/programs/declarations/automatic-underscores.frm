Off statistics;
AutoDeclare Symbols m;
AutoDeclare Vectors p;
Local F = m_top^2 * p_in.p_out + m_1 + m_a_b;
id m_top = 2*m_1;
Print;
.end
