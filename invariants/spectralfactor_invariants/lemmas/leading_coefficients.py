"""Lemma 8."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from spectralfactor_invariants.algebra.minors import determinant
from spectralfactor_invariants.algebra.predicates import is_constant, is_laurent
from spectralfactor_invariants.algebra.protocols import Matrix
from spectralfactor_invariants.claims import Check, Claim


class LeadingCoefficients(Protocol):
    @property
    def Psi(self) -> Matrix: ...
    @property
    def K(self) -> Sequence[int]: ...
    @property
    def hc(self) -> Matrix: ...
    @property
    def v(self) -> Sequence[Any] | None: ...


def column_degrees(Psi: Matrix) -> list[int]:
    return [max(x.max_degree for x in column if x) for column in Psi.T.rows]


def check_leading_coefficients(w: LeadingCoefficients) -> tuple[Check, ...]:
    claim = Claim("Lemma 8")
    claim.require(is_laurent(w.Psi) and list(w.K) == column_degrees(w.Psi), "K holds the column degrees")
    claim.require(
        w.hc == w.hc.of([x.coefficient(k) for x, k in zip(row, w.K)] for row in w.Psi.rows),
        "hc holds the highest coefficients of each column",
    )
    if w.v is None:
        claim.require(bool(determinant(w.hc)), "hc is nonsingular when it has no kernel vector")
    else:
        image = w.hc @ w.hc.of([x] for x in w.v)
        claim.require(any(w.v) and not any(image.entries()), "v is not zero, and hc v = 0")
    claim.require((w.v is None) == is_constant(w.Psi), "hc is nonsingular just when Psi is constant")
    return claim.passed
