"""Hypothesis strategies for spectral factors and spectra. They need the `fuzz` extra.

Each matrix that they draw can be passed to `factorize` and `check_factor` as it is.
"""

from spectralfactor.extras import require

require("hypothesis", "fuzz")

from spectralfactor.strategies.known import KnownFactor, known_factors  # noqa: E402
from spectralfactor.strategies.matrices import (  # noqa: E402
    factors,
    para_unitaries,
    regions,
    spectra,
    unimodulars,
)

__all__ = ["KnownFactor", "factors", "known_factors", "para_unitaries", "regions", "spectra", "unimodulars"]
