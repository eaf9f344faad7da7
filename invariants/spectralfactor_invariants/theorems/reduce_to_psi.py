"""Step 3."""

from __future__ import annotations

from typing import Protocol

from spectralfactor_invariants.algebra.minors import determinant, leading_minors
from spectralfactor_invariants.algebra.predicates import is_laurent, is_monomial, is_positive
from spectralfactor_invariants.algebra.protocols import Matrix
from spectralfactor_invariants.claims import Check, Claim


class Reduced(Protocol):
    @property
    def Phi(self) -> Matrix: ...
    @property
    def F(self) -> Matrix: ...
    @property
    def D_plus(self) -> Matrix: ...
    @property
    def Psi(self) -> Matrix: ...


def check_reduced(w: Reduced) -> tuple[Check, ...]:
    claim = Claim("Step 3")
    claim.require(w.Psi == w.Psi.star(), "Psi is para-Hermitian")
    claim.require(is_laurent(w.Psi) and is_monomial(determinant(w.Psi)), "Psi is L-unimodular")
    # It is nonsingular all round the circle, so one point gives its signature.
    claim.require(
        all(is_positive(minor, w.Psi) for minor in leading_minors(w.Psi(1))),
        "Psi is positive definite on the circle",
    )
    claim.require(
        w.Phi == w.F.star() @ (w.D_plus.star() @ w.Psi @ w.D_plus) @ w.F, "Phi = (D+ F)* Psi (D+ F)"
    )
    return claim.passed
