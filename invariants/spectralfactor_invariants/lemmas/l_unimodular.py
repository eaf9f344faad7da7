"""Lemma 1."""

from __future__ import annotations

from typing import Protocol

from spectralfactor_invariants.algebra.predicates import are_inverse, is_laurent, is_monomial
from spectralfactor_invariants.algebra.protocols import Matrix
from spectralfactor_invariants.algebra.smith_mcmillan import SmithMcMillan, check_smith_mcmillan
from spectralfactor_invariants.claims import Check, Claim


class LUnimodularity(Protocol):
    @property
    def smith(self) -> SmithMcMillan: ...
    @property
    def inverse(self) -> Matrix | None: ...


def check_l_unimodularity(w: LUnimodularity) -> tuple[Check, ...]:
    passed = check_smith_mcmillan(w.smith)
    claim, G, diagonal = Claim("Lemma 1"), w.smith.G, w.smith.D.diagonal_entries()
    analytic = len(diagonal) == min(G.shape) and all(map(is_monomial, diagonal))
    claim.require(
        analytic == (w.inverse is not None),
        "there is an inverse just when G has full rank and no pole or zero but 0 and infinity",
    )
    if w.inverse is not None:
        claim.require(is_laurent(G) and is_laurent(w.inverse), "G and its inverse are L-polynomial")
        claim.require(are_inverse(G, w.inverse) or are_inverse(w.inverse, G), "the inverse is one")
    return passed + claim.passed
