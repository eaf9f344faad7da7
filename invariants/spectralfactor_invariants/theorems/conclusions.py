"""Theorem 1, points 1 to 3, 6 and 7, for an exact factor. Theorem 2 is the case of the inside regions."""

from __future__ import annotations

from typing import Protocol

from spectralfactor_invariants.algebra.location import poles_lie_in
from spectralfactor_invariants.algebra.minors import degree_at_infinity
from spectralfactor_invariants.algebra.predicates import are_scaled_inverse, is_gram, is_positive
from spectralfactor_invariants.algebra.protocols import Matrix, Region, Scaled
from spectralfactor_invariants.algebra.smith_mcmillan import SmithMcMillan
from spectralfactor_invariants.claims import Check, Claim


class Steps(Protocol):
    @property
    def Lambda(self) -> Matrix: ...
    @property
    def Theta(self) -> Matrix: ...
    @property
    def P(self) -> Scaled: ...


class ExactFactor(Protocol):
    @property
    def smith(self) -> SmithMcMillan: ...
    @property
    def steps(self) -> Steps: ...
    @property
    def W(self) -> Scaled: ...
    @property
    def W_right(self) -> Scaled: ...
    @property
    def poles(self) -> Region: ...
    @property
    def zeros(self) -> Region: ...
    @property
    def anchor(self) -> int | None: ...
    @property
    def mcmillan_degree(self) -> int: ...


def check_conclusions(w: ExactFactor) -> tuple[Check, ...]:
    """The degrees are read from D and D+, so this rests on the checks of steps 1, 2 and 4."""
    claim, Phi = Claim("Theorem 1"), w.smith.G
    claim.require(is_gram(w.W, Phi), "Phi = W* W")
    claim.require(are_scaled_inverse(w.W, w.W_right), "W W^-R = I")
    claim.require(poles_lie_in(w.W.core, w.poles), "W is analytic outside the region of its poles")
    claim.require(poles_lie_in(w.W_right.core, w.zeros), "W^-R is analytic outside the region of W's zeros")
    plus = w.steps.Theta @ w.steps.Lambda
    claim.require(w.steps.P @ (plus @ w.smith.F) == w.W, "W = P D+ F")
    of_w, of_phi = _degree(w.W.core, plus), _degree(Phi, w.smith.D)
    claim.require(w.mcmillan_degree == of_w, "W has the stated McMillan degree")
    claim.require(2 * of_w == of_phi, "the McMillan degree of W is half that of Phi")
    claim.require(
        _is_echelon(w.W.core, w.anchor), "at its anchor, W is an echelon matrix with positive pivots"
    )
    return claim.passed


def _degree(G: Matrix, form: Matrix) -> int:
    """The McMillan degree of G, given its Smith-McMillan form."""
    return sum(d.den.degree for d in form.diagonal_entries()) + degree_at_infinity(G)


def _is_echelon(W: Matrix, anchor: int | None) -> bool:
    last = -1
    for row in W.at_infinity() if anchor is None else W(anchor):
        pivot = next((j for j, x in enumerate(row) if x), last)
        if pivot <= last or not is_positive(row[pivot], W):
            return False
        last = pivot
    return True
