"""Lemma 5."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from spectralfactor_invariants.algebra.minors import determinant
from spectralfactor_invariants.algebra.protocols import Poly
from spectralfactor_invariants.algebra.smith_mcmillan import SmithMcMillan, check_smith_mcmillan
from spectralfactor_invariants.claims import Check, Claim
from spectralfactor_invariants.lemmas.even_on_circle import covers_the_circle


class LeastMinor(Protocol):
    @property
    def prime(self) -> Poly: ...
    @property
    def rows(self) -> Sequence[int]: ...
    @property
    def valuation(self) -> int: ...


class PrincipalMinors(Protocol):
    @property
    def smith(self) -> SmithMcMillan: ...
    @property
    def least(self) -> Sequence[LeastMinor]: ...


def check_principal_minors(w: PrincipalMinors) -> tuple[Check, ...]:
    """No minor can have a valuation below that of D's leading one, so one that meets it is the least."""
    passed = check_smith_mcmillan(w.smith)
    claim, diagonal = Claim("Lemma 5"), w.smith.D.diagonal_entries()
    for order in range(1, len(diagonal) + 1):
        primes = [least.prime for least in w.least if len(least.rows) == order]
        claim.require(covers_the_circle(w.smith.D, primes), "each pole and zero on the circle has its minors")
    for least in w.least:
        minor = determinant(w.smith.G.submatrix(least.rows, least.rows))
        claim.require(
            bool(minor) and minor.valuation(least.prime) == least.valuation,
            "the principal minor has the stated valuation",
        )
        claim.require(
            least.valuation == sum(d.valuation(least.prime) for d in diagonal[: len(least.rows)]),
            "that is the least valuation among the minors of D of its order",
        )
    return passed + claim.passed
