"""Spectra that only the general route serves, each beside a smaller or a regular one."""

from functools import partial

import numpy as np
import pywt

import spectralfactor as sf
from benchmarks.lags import verify_row
from benchmarks.spectra import daubechies, dense_taps, factor_of, gram, singular_spectrum
from benchmarks.timing import Row


def matches_the_table(phi, name):
    """Each tap must round to the double that PyWavelets has."""
    taps = np.array([float(c) for c in sf.factorize(phi).to_json()["W"][0][0]["num"]])
    if not np.max(np.abs(taps / pywt.Wavelet(name).rec_lo - 1)) <= 2**-52:
        raise RuntimeError(f"{name} differs from PyWavelets' table")


def rows():
    dense, singular = (
        partial(sf.factorize, phi) for phi in (gram(factor_of(dense_taps(8, 8, 4))), singular_spectrum())
    )
    yield Row("8x8 of rank 6, with poles and a zero on the circle", singular, "a definite 8x8", dense, 20)
    for count, kind in ((1, "`W* W`"), (2, "irreducible")):
        low, high = (partial(sf.factorize, gram(factor_of(dense_taps(count, 1, d)))) for d in (50, 500))
        yield Row(f"Scalar of degree 500, {kind}", high, "degree 50", low, 1000, 2)
    db100, db38 = partial(sf.factorize, daubechies(100)), partial(matches_the_table, daubechies(38), "db38")
    yield Row("Daubechies filter db100", db100, "db38, held against PyWavelets", db38, None, 1)
    yield verify_row("8x8 of rank 6", singular, None, 2)
    yield verify_row("db100", db100, None, 1)
    yield verify_row("the 64x64 identity", partial(sf.factorize, np.eye(64), method="exact"), None, 1)
