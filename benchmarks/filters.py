"""The minimum phase of long linear-phase filters, beside numpy.roots on their taps; and two hard scalars."""

from functools import partial

import numpy as np
from scipy import signal

import spectralfactor as sf
from benchmarks.timing import Row

FILTERS = {
    "701-tap low-pass, firwin": lambda: signal.firwin(701, 0.3),
    "1001-tap high-pass, firwin": lambda: signal.firwin(1001, 0.37, pass_zero=False),
    "800-tap band-pass, firwin": lambda: signal.firwin(800, [0.21, 0.43], pass_zero=False),
    "1000-tap low-pass, Kaiser window": lambda: signal.firwin(1000, 0.123, window=("kaiser", 10)),
    "851-tap band-pass, remez": lambda: signal.remez(851, [0, 0.1, 0.105, 0.2, 0.205, 0.5], [0, 1, 0]),
}


def minimum_phase(taps):
    return sf.factorize(sf.from_factor({"num": taps, "den": [1]}))


def zeros(text):
    return sf.factorize(text).zeros


def rows():
    for name, design in FILTERS.items():
        taps = design()
        yield Row(name, partial(minimum_phase, taps), "numpy.roots", partial(np.roots, taps), 5, runs=2)
    sparse = np.r_[1, np.zeros(499), 3, np.zeros(499), 1]
    many, close, apart = (
        partial(zeros, text)
        for text in ("z^500 + 3 + z^-500", "z + 1/z + 2 + 1e-3000", "z + 1/z + 2 + 1e-30")
    )
    yield Row("`z^500 + 3 + z^-500`, with its zeros", many, "numpy.roots", partial(np.roots, sparse), None, 2)
    yield Row("`z + 1/z + 2 + 1e-3000`, with its zeros", close, "the same with 1e-30", apart, None, 2)
