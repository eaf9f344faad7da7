"""Exact and certified spectral factorization of rational spectral densities, and Riccati equations.

After Baggio and Ferrante, "On the Factorization of Rational Discrete-Time Spectral Densities".
The public names are those in `__all__`, and in the modules `paper`, `strategies` and `testing`.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

from spectralfactor.api import factorize
from spectralfactor.errors import (
    ExportError,
    ExportWarning,
    FieldDegreeError,
    HypothesisError,
    InputError,
    InvariantError,
    LimitError,
    MissingExtraError,
    NotExactError,
    NotParaHermitianError,
    NotPositiveSemidefiniteError,
    PoleError,
    RegionError,
    SpectralFactorError,
    UndecidedError,
)
from spectralfactor.messages import InputWarning
from spectralfactor.reading.problem import load
from spectralfactor.reading.spectra import (
    from_arma,
    from_factor,
    from_lags,
    from_riccati,
    from_sos,
    from_state_space,
    from_system,
    matrix,
)
from spectralfactor.result import Result
from spectralfactor.transfer import Transfer, to_sympy
from spectralfactor_invariants.limits import Limits

if TYPE_CHECKING:
    import spectralfactor.paper
    import spectralfactor.strategies
    import spectralfactor.testing  # noqa: F401
    from spectralfactor.crosscheck.judge.check import check_factor
    from spectralfactor.crosscheck.riccati.judge import check_riccati
    from spectralfactor.crosscheck.riccati.report import RiccatiReport
    from spectralfactor.parts import InnerOuter, inner_outer
    from spectralfactor.reductions.riccati.errors import NoSolutionError
    from spectralfactor.riccati import RiccatiResult, solve_riccati
    from spectralfactor_invariants.certificate import verify

__version__ = "0.1.0"

__all__ = [
    "ExportError",
    "ExportWarning",
    "FieldDegreeError",
    "HypothesisError",
    "InnerOuter",
    "InputError",
    "InputWarning",
    "InvariantError",
    "LimitError",
    "Limits",
    "MissingExtraError",
    "NoSolutionError",
    "NotExactError",
    "NotParaHermitianError",
    "NotPositiveSemidefiniteError",
    "PoleError",
    "RegionError",
    "Result",
    "RiccatiReport",
    "RiccatiResult",
    "SpectralFactorError",
    "Transfer",
    "UndecidedError",
    "check_factor",
    "check_riccati",
    "factorize",
    "from_arma",
    "from_factor",
    "from_lags",
    "from_riccati",
    "from_sos",
    "from_state_space",
    "from_system",
    "inner_outer",
    "load",
    "matrix",
    "solve_riccati",
    "to_sympy",
    "verify",
]

# These load on first use, which keeps start-up short and their extras optional.
_MODULES = ("paper", "strategies", "testing")
_HOMES = {
    "check_riccati": "spectralfactor.crosscheck.riccati.judge",
    "RiccatiReport": "spectralfactor.crosscheck.riccati.report",
    "InnerOuter": "spectralfactor.parts",
    "inner_outer": "spectralfactor.parts",
    "NoSolutionError": "spectralfactor.reductions.riccati.errors",
    "RiccatiResult": "spectralfactor.riccati",
    "solve_riccati": "spectralfactor.riccati",
    "check_factor": "spectralfactor.crosscheck.judge.check",
    "verify": "spectralfactor_invariants.certificate",
}

if not TYPE_CHECKING:  # a type checker that saw `__getattr__` would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name in _MODULES:
            return _import_module(f"{__name__}.{name}")
        if name in _HOMES:
            return getattr(_import_module(_HOMES[name]), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES})
