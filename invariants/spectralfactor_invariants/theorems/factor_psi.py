"""Step 4, and each of its iterations."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from spectralfactor_invariants.algebra.predicates import (
    are_inverse,
    are_scaled_inverse,
    is_gram,
    is_polynomial,
)
from spectralfactor_invariants.algebra.protocols import Matrix, Scaled
from spectralfactor_invariants.claims import Check, Claim
from spectralfactor_invariants.lemmas.leading_coefficients import (
    LeadingCoefficients,
    check_leading_coefficients,
    column_degrees,
)


class Iteration(Protocol):
    @property
    def leading(self) -> LeadingCoefficients: ...
    @property
    def p(self) -> int: ...
    @property
    def Omega(self) -> Matrix: ...
    @property
    def Omega_inverse(self) -> Matrix: ...
    @property
    def Psi_next(self) -> Matrix: ...


class Descent(Protocol):
    @property
    def Psi(self) -> Matrix: ...
    @property
    def iterations(self) -> Sequence[Iteration]: ...
    @property
    def last(self) -> LeadingCoefficients: ...


class PsiFactor(Protocol):
    @property
    def descent(self) -> Descent: ...
    @property
    def P(self) -> Scaled: ...
    @property
    def P_inverse(self) -> Scaled: ...


def check_iteration(w: Iteration) -> tuple[Check, ...]:
    passed = check_leading_coefficients(w.leading)
    claim, inverse, r = Claim("Step 4"), w.Omega_inverse, len(w.leading.K)
    claim.require(is_polynomial(inverse) and are_inverse(w.Omega, inverse), "Omega is unimodular")
    claim.require(w.Psi_next == inverse.star() @ w.leading.Psi @ inverse, "Psi_next = Omega^-* Psi Omega^-1")
    claim.require(
        all(inverse[i, j] == int(i == j) for i in range(r) for j in range(r) if j != w.p or i == j),
        "Omega^-1 is the identity but for one column, so the determinant stays",
    )
    before, after = w.leading.K, column_degrees(w.Psi_next)
    claim.require(
        after[w.p] < before[w.p] and all(a <= b for a, b in zip(after, before)),
        "the degree sum falls: column p gets lower, and no other higher",
    )
    return passed + claim.passed


def check_descent(w: Descent) -> tuple[Check, ...]:
    claim = Claim("Step 4")
    claim.require(
        [w.Psi, *(step.Psi_next for step in w.iterations)]
        == [*(s.leading.Psi for s in w.iterations), w.last.Psi],
        "each iteration starts where the one before it ended",
    )
    passed = tuple(check for step in w.iterations for check in check_iteration(step))
    passed += check_leading_coefficients(w.last)
    claim.require(w.last.v is None, "the last Psi is constant")
    return passed + claim.passed


def check_psi_factor(w: PsiFactor) -> tuple[Check, ...]:
    claim = Claim("Step 4")
    claim.require(is_gram(w.P, w.descent.Psi), "Psi = P* P")
    claim.require(
        is_polynomial(w.P.core) and is_polynomial(w.P_inverse.core) and are_scaled_inverse(w.P, w.P_inverse),
        "P is unimodular",
    )
    return claim.passed
