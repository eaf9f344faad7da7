"""Lemma 2: a para-unitary matrix that is analytic in an unmixed-symplectic set, together with its
inverse, is a constant orthogonal matrix.
"""

from __future__ import annotations

from dataclasses import dataclass

from spectralfactor.algebra.factoring import primes_of
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.regions import Choice, Region, choose, pairs_and_circle
from spectralfactor.algebra.scaled import Scaled
from spectralfactor.errors import HypothesisError
from spectralfactor_invariants.algebra.location import poles_lie_in


@dataclass(frozen=True)
class ConstantParaUnitary:
    """G meets the hypotheses for the complement of `region`, and equals the orthogonal matrix T."""

    G: Scaled
    region: Choice
    T: Scaled


def is_para_unitary(G: Scaled) -> bool:
    """Definition 3. For a square matrix, G* G = I gives G G* = I."""
    height, width = G.shape
    return height == width and G.star() @ G == Matrix.identity(width)


def constant_para_unitary(G: Scaled, region: Region | Choice) -> ConstantParaUnitary:
    """Raises `HypothesisError` unless G is para-unitary with its poles and zeros in `region`."""
    if not is_para_unitary(G):
        raise HypothesisError("Lemma 2 needs a square matrix G with G* G = I")
    if isinstance(region, Region):
        both = G.core.fraction()[1] * G.core.star().fraction()[1]
        region = choose(region, pairs_and_circle(primes_of(both, G.core.field))[0], "poles and zeros")
    for name, matrix in (("G", G.core), ("the inverse of G", G.core.star())):
        if not poles_lie_in(matrix, region):
            raise HypothesisError(f"Lemma 2 does not apply: {name} has a pole where it must be analytic")
    return ConstantParaUnitary(G, region, Scaled(G.left, Matrix.of(G.core(1)), G.right))
