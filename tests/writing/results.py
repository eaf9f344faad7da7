"""Results that are hard to print or export, each computed once."""

from functools import cache

import numpy as np

import spectralfactor as sf
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.reading.matrices import to_matrix


def spectrum_of(rows):
    G = to_matrix(rows)
    return G.star() @ G


def dense(size, degree):
    """The spectrum of a random polynomial matrix."""
    coefficients = np.random.default_rng(size).integers(-5, 6, (size, size, degree + 1))
    return spectrum_of(
        [[" + ".join(f"({c})*z^{k}" for k, c in enumerate(entry)) for entry in row] for row in coefficients]
    )


PAPER = [
    ["(-2*z + 6 - 2/z) / (-2*z + 5 - 2/z)", "z - 1", "z - 1"],
    ["1/z - 1", "-z + 2 - 1/z", "-z + 2 - 1/z"],
    ["1/z - 1", "-z + 2 - 1/z", "-z + 2 - 1/z"],
]
_PROBLEMS = {
    "paper": lambda: (PAPER, {"zeros": "outside"}),
    "paper, dual": lambda: (PAPER, {"form": "WW*"}),
    "golden": lambda: ("2*z + 6 + 2/z", {}),
    "nested roots": lambda: ("(z + 3 + 1/z) * (z + 4 + 1/z)", {}),
    "constant": lambda: ([["2", "1"], ["1", "3"]], {}),
    "algebraic": lambda: ([["z + 3 + 1/z", "sqrt(2)"], ["sqrt(2)", "7"]], {}),
    "degree 16": lambda: ("z^4 + 2*z^3 - 5*z^2 + 3*z + 40 + 3/z - 5/z^2 + 2/z^3 + 1/z^4", {}),
    "repeated poles": lambda: (
        spectrum_of([["1/(2*z - 1)^3", "1/(2*z - 1)"], ["0", "(3*z + 1)/(2*z - 1)^2"]]),
        {},
    ),
    "repeated complex poles": lambda: (
        spectrum_of([["1/(2*z^2 + z + 1)^2", "1"], ["0", "1/(2*z^2 + z + 1)"]]),
        {},
    ),
    "circle poles": lambda: (spectrum_of([["1/(z - 1)^2", "1/(z^2 + 1)"], ["0", "z/(z + 1)"]]), {}),
    "poles on both sides": lambda: (
        spectrum_of([["1/(z - 1000)", "1/(3*z - 1)^2", "1/(z - 1)"]]),
        {"poles": {"side": "inside", "flip": ["1000"]}},
    ),
    "close poles": lambda: (spectrum_of([["1/((2*z - 1) * (2*z - 1 - 1/10^20) * (2*z - 1 + 1/10^20))"]]), {}),
    "improper": lambda: ("2*z + 5 + 2/z", {"poles": "outside"}),
    "zero": lambda: ([["0", "0"], ["0", "0"]], {}),
}
NAMES = tuple(_PROBLEMS)
NONZERO = tuple(name for name in NAMES if name != "zero")
PROPER = tuple(name for name in NONZERO if name != "improper")
METHODS = ("exact", "certified")
POINT = 0.6 + 0.8j


@cache
def result(name, method="exact"):
    phi, options = _PROBLEMS[name]()
    return factorize(phi, method=method, **options)


def factorize(phi, **options):
    if isinstance(phi, Matrix):
        phi = [[str(x) for x in row] for row in phi.rows]
    return sf.factorize(phi, **options)


def assert_is_value(found, matrix, x=POINT, tolerance=1e-12):
    """`found` is the value of our matrix at x, relative to its largest entry."""
    wanted = np.array(matrix(x).tolist(), dtype=complex)
    assert np.abs(np.array(found, dtype=complex) - wanted).max() <= tolerance * np.abs(wanted).max()
