"""Corollary 2."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from spectralfactor_invariants.algebra.location import holds_origin
from spectralfactor_invariants.algebra.predicates import is_laurent
from spectralfactor_invariants.algebra.protocols import Region, Scaled
from spectralfactor_invariants.claims import Check, Claim


class PolynomialFactor(Protocol):
    @property
    def W(self) -> Scaled: ...
    @property
    def poles(self) -> Region: ...
    @property
    def step(self) -> int: ...
    @property
    def coefficients(self) -> Sequence[Scaled]: ...


def check_polynomial_factor(w: PolynomialFactor) -> tuple[Check, ...]:
    claim, core = Claim("Corollary 2"), w.W.core
    claim.require(w.step == (-1 if holds_origin(w.poles) else 1), "the variable is 1/z just when W is proper")
    powers = [w.step * k for k in range(len(w.coefficients))]
    claim.require(
        is_laurent(core)
        and all(x.min_degree in powers and x.max_degree in powers for x in core.entries() if x),
        "W is a polynomial in that variable",
    )
    claim.require(
        all(
            (c.left, c.right) == (w.W.left, w.W.right)
            and c.core == core.of([x.coefficient(power) for x in row] for row in core.rows)
            for c, power in zip(w.coefficients, powers)
        ),
        "the coefficients are those of W",
    )
    return claim.passed
