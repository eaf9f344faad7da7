"""Definition 5 and Lemma 3: every rational matrix has a left-standard factorization G = A Delta B.

Apart from 0 and infinity, the poles and zeros of A are outside the circle, those of the diagonal
Delta on it, and those of B inside it. In a right-standard factorization A and B trade sides.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal, TypeAlias

from spectralfactor.algebra.factoring import primes_of
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.roots import Root, Side, roots_of
from spectralfactor.algebra.smith import smith_mcmillan
from spectralfactor.algebra.splitting import Partition
from spectralfactor.errors import HypothesisError, InvariantError
from spectralfactor_invariants.lemmas.standard_factorization import check_standard_factorization

Hand: TypeAlias = Literal["left", "right"]


@dataclass(frozen=True)
class StandardFactorization:
    """G = A Delta B, with A_left A = I and B B_right = I."""

    G: Matrix
    hand: Hand
    A: Matrix
    Delta: Matrix
    B: Matrix
    A_left: Matrix
    B_right: Matrix


def standard_factorization(G: Matrix, hand: Hand = "left") -> StandardFactorization:
    """Split the Smith-McMillan form by the side of each root. That may take a number field."""
    smith = smith_mcmillan(G)
    diagonal = smith.D.diagonal_entries()
    if not diagonal:
        raise HypothesisError("Lemma 3 needs a matrix that is not zero")
    sides: tuple[Side, ...] = ("inside", "circle", "outside")
    pieces = {side: [Rational.of(1)] * len(diagonal) for side in sides}
    field = G.field
    for prime in primes_of(diagonal[0].den * diagonal[-1].num, G.field):
        groups: dict[Side, list[Root]] = {}
        for root in roots_of(prime):
            groups.setdefault(root.side, []).append(root)
        paired = "inside" in groups and prime == prime.reciprocal()
        field, parts = Partition[Side](prime, groups, {"inside": "outside"} if paired else {}).split(field)
        for side, part in parts.items():
            powers = (Rational.of(part) ** d.valuation(prime) for d in diagonal)
            pieces[side] = [piece * power for piece, power in zip(pieces[side], powers)]
    inside, Delta, outside = (Matrix.diagonal(pieces[side]) for side in sides)
    first, last = (outside, inside) if hand == "left" else (inside, outside)
    return StandardFactorization(
        G,
        hand,
        A=smith.C @ first,
        Delta=Delta,
        B=last @ smith.F,
        A_left=first.inverse() @ smith.C_left,
        B_right=smith.F_right @ last.inverse(),
    )


def given_factorization(A: Matrix, Delta: Matrix, B: Matrix, hand: Hand = "left") -> StandardFactorization:
    """Someone else's factorization, with its inverses. Raises `HypothesisError` unless it is standard."""
    if Delta.shape != (A.width, B.shape[0]):
        raise HypothesisError(f"the shapes {A.shape}, {Delta.shape} and {B.shape} cannot be multiplied")
    given = StandardFactorization(
        A @ Delta @ B, hand, A, Delta, B, smith_mcmillan(A).inverse(), smith_mcmillan(B).inverse()
    )
    try:
        check_standard_factorization(given)
    except InvariantError as error:
        raise HypothesisError(
            f"the factorization is not {hand}-standard, which needs: {error.clause}"
        ) from None
    return given
