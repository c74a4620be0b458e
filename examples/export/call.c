// rform -q legendre.frm && cc -I. call.c legendre.o -lm -o call && ./call
#include <stdio.h>

#include "legendre.h"

int main(void) {
    double x[LEGENDRE_INPUTS] = {0.5}, values[LEGENDRE_OUTPUTS];
    legendre(x, values);
    printf("%.12f %.12f\n", values[0], values[1]);
}
