"""Lemma 2."""

from __future__ import annotations

from typing import Protocol

from spectralfactor_invariants.algebra.predicates import is_constant, is_para_unitary
from spectralfactor_invariants.algebra.protocols import Scaled
from spectralfactor_invariants.claims import Check, Claim


class ConstantParaUnitary(Protocol):
    @property
    def G(self) -> Scaled: ...
    @property
    def T(self) -> Scaled: ...


def check_constant_para_unitary(w: ConstantParaUnitary) -> tuple[Check, ...]:
    claim = Claim("Lemma 2")
    claim.require(is_constant(w.T.core), "T is constant")
    claim.require(is_para_unitary(w.T), "T is orthogonal")
    claim.require(w.G == w.T, "G = T")
    return claim.passed
