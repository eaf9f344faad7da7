"""Lemma 6."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from spectralfactor_invariants.algebra.location import sides
from spectralfactor_invariants.algebra.protocols import Matrix, Poly
from spectralfactor_invariants.claims import Check, Claim


class EvenOnCircle(Protocol):
    @property
    def D(self) -> Matrix: ...
    @property
    def halves(self) -> Sequence[tuple[Poly, Sequence[int]]]: ...


def covers_the_circle(D: Matrix, primes: Sequence[Poly]) -> bool:
    """Whether the diagonal of D has no pole or zero on the circle once these factors are taken out."""
    for d in D.diagonal_entries():
        rest = d.num * d.den
        for prime in primes:
            rest = rest / prime ** rest.valuation(prime)
        if "circle" in sides(rest):
            return False
    return True


def check_even_on_circle(w: EvenOnCircle) -> tuple[Check, ...]:
    claim, diagonal = Claim("Lemma 6"), w.D.diagonal_entries()
    claim.require(
        all([d.valuation(prime) for d in diagonal] == [2 * k for k in half] for prime, half in w.halves),
        "each listed factor has an even order in each entry of D",
    )
    claim.require(
        covers_the_circle(w.D, [prime for prime, _ in w.halves]), "no other factor meets the circle"
    )
    return claim.passed
