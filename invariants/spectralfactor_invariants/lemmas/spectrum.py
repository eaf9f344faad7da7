"""Definition 2: check the witness that a matrix is not a spectrum, before anyone is told so."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

from flint import fmpq_mat, fmpz, nmod_mat

from spectralfactor_invariants.algebra.predicates import is_positive
from spectralfactor_invariants.algebra.protocols import Matrix, Poly
from spectralfactor_invariants.claims import Check, Claim

Complex: TypeAlias = tuple[Any, Any]
"""(real part, imaginary part)"""


class NegativeWitness(Protocol):
    @property
    def phi(self) -> Matrix: ...
    @property
    def cos(self) -> Any: ...
    @property
    def sin(self) -> Any: ...
    @property
    def real(self) -> Sequence[Any]: ...
    @property
    def imag(self) -> Sequence[Any]: ...
    @property
    def value(self) -> Any: ...


def check_negative_witness(w: NegativeWitness) -> tuple[Check, ...]:
    claim, z = _on_the_circle(w), (w.cos, w.sin)
    rows, den = w.phi.fraction()
    below = _at(_coefficients(den), z)
    claim.require(any(below), "the point is not a pole")
    v = list(zip(w.real, w.imag))
    terms = [(x, _times((a, -b), right)) for (a, b), row in zip(v, rows) for x, right in zip(row, v)]
    real, imag = (sum((x * weight[part] for x, weight in terms), den * 0) for part in (0, 1))
    total = _at([(real[k], imag[k]) for k in range(max(real.degree, imag.degree, 0) + 1)], z)
    return _has_the_value(claim, w, total == _times(below, (w.value, 0)))


def check_negative_lags(w: NegativeWitness, R: Sequence[fmpq_mat]) -> tuple[Check, ...]:
    """For Phi = R[0] + the sum of (R[k] z^-k + R[k]^T z^k)."""
    claim, V = _on_the_circle(w), _columns(w)
    terms = [_inner(V, lag * V) for lag in R]
    return _has_the_value(claim, w, 2 * _at(terms, (w.cos, -w.sin))[0] - terms[0][0] == w.value)


def check_negative_popov(
    w: NegativeWitness, data: Sequence[fmpq_mat], X: fmpq_mat, den: fmpz
) -> tuple[Check, ...]:
    """For Phi = G* Q G + G* S + S^T G + R with G = (zI - A)^-1 B. X / den has the two parts of G v."""
    claim, V, (A, B, Q, R, S) = _on_the_circle(w), _columns(w) * den, data
    claim.require(_is_nonsingular(A * A - A * (2 * w.cos) + A**0), "the point is not a pole")
    z = fmpq_mat([[w.cos, w.sin], [-w.sin, w.cos]])
    claim.require(den != 0 and X * z - A * X == B * V, "the state is (zI - A)^-1 B v")
    value = _inner(X, Q * X)[0] + 2 * _inner(X, S * V)[0] + _inner(V, R * V)[0]
    return _has_the_value(claim, w, value == w.value * den**2)


def _on_the_circle(w: NegativeWitness) -> Claim:
    claim = Claim("Definition 2")
    claim.require(w.cos * w.cos + w.sin * w.sin == 1, "the point is on the unit circle")
    return claim


def _has_the_value(claim: Claim, w: NegativeWitness, equal: bool) -> tuple[Check, ...]:
    claim.require(equal, "v^H Phi(z) v has the stated value")
    claim.require(is_positive(-w.value, w.phi), "the value is negative")
    return claim.passed


def _columns(w: NegativeWitness) -> fmpq_mat:
    return fmpq_mat([list(pair) for pair in zip(w.real, w.imag)])


def _inner(X: fmpq_mat, Y: fmpq_mat) -> Complex:
    """x^H y, for vectors held as their real and imaginary columns."""
    M = X.transpose() * Y
    return M[0, 0] + M[1, 1], M[0, 1] - M[1, 0]


def _is_nonsingular(M: fmpq_mat) -> bool:
    """Full rank modulo a prime proves it, and nearly always does so."""
    whole = M.numer_denom()[0]
    return nmod_mat(whole, 2**61 - 1).rank() == M.nrows() or whole.rank() == M.nrows()


def _times(x: Complex, y: Complex) -> Complex:
    return x[0] * y[0] - x[1] * y[1], x[0] * y[1] + x[1] * y[0]


def _coefficients(poly: Poly) -> list[Complex]:
    return [(poly[k], 0) for k in range(poly.degree + 1)]


def _at(ascending: Sequence[Complex], z: Complex) -> Complex:
    """Estrin's scheme, in which few of the numbers are long."""
    while len(ascending) > 1:
        raised = [*(_times(c, z) for c in ascending[1::2]), (0, 0)]
        ascending, z = [(a + c, b + d) for (a, b), (c, d) in zip(ascending[::2], raised)], _times(z, z)
    return ascending[0]
