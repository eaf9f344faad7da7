"""Problems from the literature and from other libraries' examples, built from their mathematical data."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from math import comb

from flint import fmpq

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Z
from spectralfactor.algebra.rational import Rational
from spectralfactor.crosscheck.vectors.recipe import Recipe, gram
from spectralfactor.reading.matrices import to_matrix

_FLAGS = ("published",)


def published() -> Iterator[Recipe]:
    yield from _baggio_ferrante()
    for number, data in (
        ("1.1", ("[2, -1; 1, 0]", "[1; 0]", "[0, 0; 0, 1]", "0")),
        ("1.3", ("[0, 1; 0, 0]", "[0; 1]", "[1, 2; 2, 4]", "1")),
    ):
        source = f"Example {number} of the DAREX collection of Riccati equations (SLICOT BB02AD)"
        yield Recipe(f"darex-{number}", "The Popov function of the equation", _popov(*data), _FLAGS, source)
    for order in (*range(2, 15), 16, 20):
        comment = f"The half-band filter whose factor is the wavelet filter db{order}"
        yield Recipe(f"daubechies-{order:02}", comment, _half_band(order), _FLAGS, "Daubechies' wavelets")
    H = to_matrix(
        "[3/5 + 3/5*z, 4/5*sqrt(2); sqrt(2)/20*(-1 + 9*z + 9*z^2 - z^3), -3/10 + z - 3/10*z^2]"
    ).map(Rational.star)
    source = "The multiwavelet of Geronimo, Hardin and Massopust"
    yield Recipe("ghm", "The product filter H H*/2, transposed", gram(H.T) * fmpq(1, 2), _FLAGS, source)
    source = "The example for SLICOT's SB08ND"
    yield Recipe("slicot-sb08nd", "A* A for A = 2 + 4.5 z + z^2", gram("2 + 9/2*z + z^2"), _FLAGS, source)
    half = to_matrix(
        "[15/4 + 2/z^2, 1/2 - (3/2)/z, 4 - (5/2)/z + 1/z^2 - (1/2)/z^3;"
        " 0, 3/2, 2 + 2/z + 1/z^3;"
        " -1/z + (1/2)/z^2, -(1/2)/z, 29/8 - (1/2)/z + 2/z^2]"
    )
    yield Recipe(
        "scilab-sfact", "A 3x3 polynomial", half + half.star(), _FLAGS, "The example for Scilab's sfact"
    )
    G = "[z^2 + z + 1, 4*z^2 + 3*z + 2, 2*z^2 - 2; z, 4*z - 1, 2*z - 2; z^2, 4*z^2 - z, 2*z^2 - 2*z]"
    source = "A test matrix for inner-outer factorization in DescriptorSystems.jl"
    yield Recipe("descriptor-systems", "G* G for an improper G of rank 2", gram(G), _FLAGS, source)


def _baggio_ferrante() -> Iterator[Recipe]:
    core = to_matrix("[(2*z^2 - 6*z + 2)/(2*z^2 - 5*z + 2), z - 1; 1/z - 1, 2 - z - 1/z]")
    phi = core.submatrix([0, 1, 1], [0, 1, 1])
    source = (
        "Baggio and Ferrante, On the Factorization of Rational Discrete-Time Spectral Densities, section VI"
    )
    for poles, zeros in product(("inside", "outside"), repeat=2):
        comment = f"The paper's example, with poles {poles} and zeros {zeros}"
        yield Recipe(f"baggio-ferrante-{poles}-{zeros}", comment, phi, _FLAGS, source, poles, zeros)


def _popov(*data: str) -> Matrix:
    A, B, Q, R = map(to_matrix, data)
    G = (Matrix.identity(A.width) * Z - A).inverse() @ B
    return G.star() @ Q @ G + R


def _half_band(order: int) -> Matrix:
    """2 (1 - y)^N times the sum of C(N - 1 + k, k) y^k, where y is sin(w/2)^2 on the circle."""
    y = to_matrix("(2 - z - 1/z)/4")[0, 0]
    series = sum((y**k * comb(order - 1 + k, k) for k in range(order)), Rational.of(0))
    return Matrix.of([[(-y + 1) ** order * series * 2]])
