"""Theorem 3, which is also step 1."""

from __future__ import annotations

from typing import Protocol

from spectralfactor_invariants.algebra.predicates import are_inverse, is_canonic, is_polynomial
from spectralfactor_invariants.algebra.protocols import Matrix
from spectralfactor_invariants.claims import Check, Claim


class SmithMcMillan(Protocol):
    @property
    def G(self) -> Matrix: ...
    @property
    def C(self) -> Matrix: ...
    @property
    def D(self) -> Matrix: ...
    @property
    def F(self) -> Matrix: ...
    @property
    def C_left(self) -> Matrix: ...
    @property
    def F_right(self) -> Matrix: ...


def check_smith_mcmillan(w: SmithMcMillan) -> tuple[Check, ...]:
    claim = Claim("Theorem 3")
    claim.require(is_canonic(w.D), "D is diagonal and canonic")
    claim.require(
        is_polynomial(w.C) and is_polynomial(w.C_left) and are_inverse(w.C_left, w.C), "C is unimodular"
    )
    claim.require(
        is_polynomial(w.F) and is_polynomial(w.F_right) and are_inverse(w.F, w.F_right), "F is unimodular"
    )
    claim.require(w.D.shape == (w.C.shape[1], w.F.shape[0]) and w.G == w.C @ w.D @ w.F, "G = C D F")
    return claim.passed
