"""Conjecture 2: the phase function, and one instance of the divisor test. Neither proves the conjecture."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Protocol

from spectralfactor_invariants.algebra.minors import mcmillan_degree
from spectralfactor_invariants.algebra.predicates import is_para_unitary
from spectralfactor_invariants.algebra.protocols import Scaled
from spectralfactor_invariants.claims import Check, Claim


class Phase(Protocol):
    @property
    def W_minus(self) -> Scaled: ...
    @property
    def W_plus(self) -> Scaled: ...
    @property
    def T0(self) -> Scaled: ...


class DivisorTest(Protocol):
    @property
    def T0(self) -> Scaled: ...
    @property
    def T1(self) -> Scaled: ...
    @property
    def degrees(self) -> Sequence[int]: ...
    @property
    def is_divisor(self) -> bool: ...


def check_phase(w: Phase) -> tuple[Check, ...]:
    claim = Claim("Conjecture 2")
    claim.require(is_para_unitary(w.T0), "T0 is para-unitary")
    claim.require(w.W_plus == w.T0 @ w.W_minus, "W_plus = T0 W_minus")
    return claim.passed


def check_divisor_test(w: DivisorTest) -> tuple[Check, ...]:
    claim = Claim("Conjecture 2")
    claim.require(is_para_unitary(w.T1), "T1 is para-unitary")
    first, rest, whole = (mcmillan_degree(T.core) for T in (w.T1, w.T0 @ w.T1.star(), w.T0))
    claim.require(list(w.degrees) == [first, rest, whole], "the McMillan degrees are as stated")
    claim.require(
        w.is_divisor == (first + rest == whole), "T1 is called a divisor just when the degrees add up"
    )
    return claim.passed
