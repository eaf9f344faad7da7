"""Lemma 7 in the form that Theorem 1 needs, which is also step 2."""

from __future__ import annotations

from typing import Protocol

from spectralfactor_invariants.algebra.location import holds_origin, roots_lie_in, sides
from spectralfactor_invariants.algebra.predicates import is_canonic, is_diagonal, is_monomial
from spectralfactor_invariants.algebra.protocols import Matrix, Region
from spectralfactor_invariants.claims import Check, Claim


class SplitDiagonal(Protocol):
    @property
    def D(self) -> Matrix: ...
    @property
    def Sigma(self) -> Matrix: ...
    @property
    def Lambda(self) -> Matrix: ...
    @property
    def Theta(self) -> Matrix: ...
    @property
    def poles(self) -> Region: ...
    @property
    def zeros(self) -> Region: ...


def check_split_diagonal(w: SplitDiagonal) -> tuple[Check, ...]:
    claim = Claim("Lemma 7")
    claim.require(
        is_diagonal(w.Sigma) and all(map(is_monomial, w.Sigma.diagonal_entries())),
        "Sigma is diagonal, with monomials",
    )
    claim.require(is_canonic(w.Theta), "Theta is diagonal and canonic")
    claim.require(is_canonic(w.Lambda), "Lambda is diagonal and canonic")
    # In a canonic matrix, the first entry has every pole and the last has every zero.
    theta = w.Theta[0, 0].den * w.Theta[-1, -1].num
    claim.require(
        not theta.order and sides(theta) <= {"circle"}, "Theta has its poles and zeros on the circle"
    )
    for name, poly, region in (
        ("poles", w.Lambda[0, 0].den, w.poles),
        ("zeros", w.Lambda[-1, -1].num, w.zeros),
    ):
        claim.require(
            "circle" not in sides(poly) and roots_lie_in(poly, region),
            f"Lambda has its {name} in their region, off the circle",
        )
    at_origin = [d.min_degree for d in w.D.diagonal_entries()]
    claim.require(
        [x.min_degree for x in w.Lambda.diagonal_entries()]
        == [k * holds_origin(w.poles if k < 0 else w.zeros) for k in at_origin],
        "at 0, Lambda has those indices of D that the regions allow",
    )
    plus = w.Theta @ w.Lambda
    claim.require(w.Sigma @ plus.star() @ plus == w.D, "D = Sigma Lambda* Theta* Theta Lambda")
    return claim.passed
