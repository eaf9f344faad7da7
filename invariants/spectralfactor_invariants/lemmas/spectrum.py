"""Definition 2: check the witness that a matrix is not a spectrum, before anyone is told so."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from spectralfactor_invariants.algebra.predicates import is_positive
from spectralfactor_invariants.algebra.protocols import Matrix, Poly
from spectralfactor_invariants.claims import Check, Claim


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
    claim = Claim("Definition 2")
    claim.require(w.cos * w.cos + w.sin * w.sin == 1, "the point is on the unit circle")
    rows, den = w.phi.fraction()
    below = _at(den, (w.cos, w.sin))
    claim.require(any(below), "the point is not a pole")
    v = list(zip(w.real, w.imag))
    terms = [
        _times(_times((a, -b), _at(x, (w.cos, w.sin))), right)
        for (a, b), row in zip(v, rows)
        for x, right in zip(row, v)
    ]
    total = tuple(sum(parts) for parts in zip(*terms))
    claim.require(total == _times(below, (w.value, 0)), "v^H Phi(z) v has the stated value")
    claim.require(is_positive(-w.value, w.phi), "the value is negative")
    return claim.passed


def _times(x: tuple[Any, Any], y: tuple[Any, Any]) -> tuple[Any, Any]:
    """The product of complex numbers, each held as (real part, imaginary part)."""
    return x[0] * y[0] - x[1] * y[1], x[0] * y[1] + x[1] * y[0]


def _at(poly: Poly, z: tuple[Any, Any]) -> tuple[Any, Any]:
    real, imag = poly.leading, 0
    for k in reversed(range(poly.degree)):
        real, imag = _times((real, imag), z)
        real += poly[k]
    return real, imag
