"""Calls the exported function for three points at once.

rform -q legendre.frm && cc -shared legendre.o -lm -o legendre.so
python3 call.py
"""

import ctypes

OUTPUTS = 2


def legendre(points: list[float]) -> list[list[float]]:
    inputs = (ctypes.c_double * len(points))(*points)
    outputs = (ctypes.c_double * (OUTPUTS * len(points)))()
    library = ctypes.CDLL("./legendre.so")
    library.legendre_array(ctypes.c_size_t(len(points)), inputs, outputs)
    return [outputs[at : at + OUTPUTS] for at in range(0, len(outputs), OUTPUTS)]


if __name__ == "__main__":
    for values in legendre([0.0, 0.5, 1.0]):
        print(*(f"{value + 0.0:.12f}" for value in values))
