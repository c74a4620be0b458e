#-
* Compton scattering at tree level: electron(p) + photon(k) -> electron(pp) + photon(kp).
*
* Squaring the two diagrams, averaging over the incoming spins and summing over the outgoing
* ones gives the Klein-Nishina formula. In units of e^4, with a = p.k and b = p.kp, it is
*
*     2 * ( b/a + a/b + 2*m^2*(1/a - 1/b) + m^4*(1/a - 1/b)^2 )

Off statistics;
Symbols m, a, b;
Vectors p, pp, k, kp, q;
Indices mu, nu;
Functions amplitude, electron;

* The incoming photon attaches at mu and the outgoing one at nu, in either order. The complex
* conjugate is the same string of matrices read backwards, which exchanges the two indices.
Local Squared = 1/4 * electron(pp) * amplitude(mu, nu) * electron(p) * amplitude(nu, mu);

Identify amplitude(mu?, nu?) = g_(1, nu) * electron(p + k) * g_(1, mu) / (2*a)
                             - g_(1, mu) * electron(p - kp) * g_(1, nu) / (2*b);
Identify electron(q?) = g_(1, q) + m * gi_(1);
Trace4, 1;
.sort

* Momentum is conserved, and all four particles are on their mass shells.
Identify pp = p + k - kp;
Identify p.p = m^2;
Identify k.k = 0;
Identify kp.kp = 0;
Identify p.k = a;
Identify p.kp = b;
Identify k.kp = a - b;
.sort

Local Difference = Squared - 2 * (b/a + a/b + 2*m^2*(1/a - 1/b) + m^4*(1/a - 1/b)^2);

Bracket m;
Print;
.end
