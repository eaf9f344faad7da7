"""Theorem 1, points 4 and 5, Corollary 1, and Conjecture 1."""

from __future__ import annotations

from typing import Protocol

from spectralfactor_invariants.algebra.location import poles_lie_in
from spectralfactor_invariants.algebra.predicates import is_constant, is_gram, is_para_unitary
from spectralfactor_invariants.algebra.protocols import Matrix, Region, Scaled
from spectralfactor_invariants.claims import Check, Claim


class Multiple(Protocol):
    @property
    def Phi(self) -> Matrix: ...
    @property
    def W(self) -> Scaled: ...
    @property
    def V(self) -> Scaled: ...
    @property
    def L(self) -> Scaled: ...
    @property
    def poles(self) -> Region: ...
    @property
    def zeros(self) -> Region: ...


def check_multiple(w: Multiple) -> tuple[Check, ...]:
    m, r = w.V.shape[1], w.W.shape[0]
    claim = Claim("Theorem 1, point 5" if m == r else "Corollary 1")
    claim.require(is_para_unitary(w.V), "V is para-unitary")
    claim.require(is_gram(w.L, w.Phi), "Phi = L* L")
    U = w.V.columns(r)
    claim.require(w.L == U @ w.W, "L = V [I; 0] W")
    claim.require(
        poles_lie_in(U.core, w.zeros) or not poles_lie_in(w.L.core, w.zeros),
        "V [I; 0] is analytic outside the region of the zeros if L is",
    )
    claim.require(
        poles_lie_in(w.L.core, w.poles) or not poles_lie_in(U.core, w.poles),
        "L is analytic outside the region of the poles if V is",
    )
    return claim.passed


def check_orthogonal_multiple(w: Multiple) -> tuple[Check, ...]:
    claim = Claim("Theorem 1, point 4")
    claim.require(w.L.shape == w.W.shape and is_constant(w.V.core), "T is constant, with as many rows as W")
    return check_multiple(w) + claim.passed


def check_completion(U: Scaled, V: Scaled) -> tuple[Check, ...]:
    claim = Claim("Corollary 1")
    claim.require(is_para_unitary(V), "V is para-unitary")
    claim.require(V.columns(U.shape[1]) == U, "V starts with the columns of U")
    return claim.passed
