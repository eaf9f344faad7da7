"""Definition 5, and Lemmas 3 and 4."""

from __future__ import annotations

from typing import Protocol

from spectralfactor_invariants.algebra.location import sides
from spectralfactor_invariants.algebra.minors import determinant
from spectralfactor_invariants.algebra.predicates import are_inverse, is_diagonal, is_laurent, is_monomial
from spectralfactor_invariants.algebra.protocols import Matrix
from spectralfactor_invariants.claims import Check, Claim


class StandardFactorization(Protocol):
    @property
    def G(self) -> Matrix: ...
    @property
    def hand(self) -> str: ...
    @property
    def A(self) -> Matrix: ...
    @property
    def Delta(self) -> Matrix: ...
    @property
    def B(self) -> Matrix: ...
    @property
    def A_left(self) -> Matrix: ...
    @property
    def B_right(self) -> Matrix: ...


class Relation(Protocol):
    @property
    def first(self) -> StandardFactorization: ...
    @property
    def second(self) -> StandardFactorization: ...
    @property
    def M(self) -> Matrix: ...
    @property
    def N(self) -> Matrix: ...


def check_standard_factorization(w: StandardFactorization) -> tuple[Check, ...]:
    claim = Claim("Lemma 3")
    claim.require(is_diagonal(w.Delta), "Delta is diagonal and nonsingular")
    claim.require(
        all(sides(d.num * d.den) <= {"circle"} for d in w.Delta.diagonal_entries()),
        "Delta has its non-zero poles and zeros on the circle",
    )
    claim.require(are_inverse(w.A_left, w.A), "A has a left inverse")
    claim.require(are_inverse(w.B, w.B_right), "B has a right inverse")
    first, last = ("outside", "inside") if w.hand == "left" else ("inside", "outside")
    for name, pair, side in (("A", (w.A, w.A_left), first), ("B", (w.B, w.B_right), last)):
        claim.require(
            all(sides(G.fraction()[1]) <= {side} for G in pair),
            f"{name} and its inverse have their finite non-zero poles {side} the circle",
        )
    claim.require(w.A @ w.Delta @ w.B == w.G, "G = A Delta B")
    return claim.passed


def check_relation(w: Relation) -> tuple[Check, ...]:
    claim = Claim("Lemma 4")
    for name, G in (("M", w.M), ("N", w.N)):
        claim.require(is_laurent(G) and is_monomial(determinant(G)), f"{name} is L-unimodular")
    claim.require(w.first.A == w.second.A @ w.M, "A1 = A M^-1")
    claim.require(w.second.B == w.N @ w.first.B, "B1 = N B")
    claim.require(w.M @ w.first.Delta == w.second.Delta @ w.N, "Delta1 = M Delta N^-1")
    return claim.passed
