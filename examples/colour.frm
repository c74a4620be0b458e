#-
* Colour factors of SU(N), from the Fierz identity. T(i,j,a) is a generator, f a structure constant.
*
* The quark self-energies give CF^2 and CF*(CF - CA/2), with CF = (N^2 - 1)/(2N) and CA = N, times
* the N of the closed quark line. The gluon bubble gives N*(N^2 - 1), and the twisted hexagon zero.

Off statistics;
Symbols N, NA;
Dimension NA;
AutoDeclare Indices a;
Dimension N;
AutoDeclare Indices i;
CFunctions T, f;

Local Rainbow = T(i1,i2,a1) * T(i2,i3,a2) * T(i3,i4,a2) * T(i4,i1,a1);
Local Crossed = T(i1,i2,a1) * T(i2,i3,a2) * T(i3,i4,a1) * T(i4,i1,a2);
Local Bubble  = f(a1,a2,a3) * f(a1,a2,a3);
Local Twisted = f(a1,a2,a7) * f(a2,a3,a8) * f(a3,a4,a9) * f(a4,a5,a7) * f(a5,a6,a8) * f(a6,a1,a9);

* Each structure constant becomes two closed quark lines, with indices of its own.
#do n = 1, 6
    id once f(a1?,a2?,a3?) = -2*i_ * T(i`n'1,i`n'2,a1)
        * (T(i`n'2,i`n'3,a2) * T(i`n'3,i`n'1,a3) - T(i`n'2,i`n'3,a3) * T(i`n'3,i`n'1,a2));
#enddo

repeat id T(i1?,i2?,a?) * T(i3?,i4?,a?) = (d_(i1,i4) * d_(i3,i2) - d_(i1,i2) * d_(i3,i4)/N) / 2;
Print;
.end
