"""How every other spectral factor is related to W: Theorem 1, points 4 and 5, and Corollary 1.

For the inside regions these are Theorem 2, points 3 and 4.
"""

from __future__ import annotations

from dataclasses import dataclass

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.regions import INSIDE, Choice
from spectralfactor.algebra.scaled import Scaled
from spectralfactor.errors import HypothesisError
from spectralfactor.lemmas.constant_para_unitary import is_para_unitary
from spectralfactor.lemmas.placement import place
from spectralfactor.lemmas.spectrum import analyse
from spectralfactor.theorems.exact import ExactFactor, factor_exactly
from spectralfactor_invariants.algebra.location import poles_lie_in


@dataclass(frozen=True)
class Multiple:
    """L = V [I; 0] W, with V square and para-unitary. So L is a spectral factor of Phi, as W is.

    `zeros` and `poles` are the regions of W: V is analytic outside the first if L is, and L is
    analytic outside the second if V is.
    """

    Phi: Matrix
    W: Scaled
    V: Scaled
    L: Scaled
    poles: Choice
    zeros: Choice


def orthogonal_between(factor: ExactFactor, other: Scaled) -> Multiple:
    """Point 4, and Conjecture 1 where the regions differ: the constant V with other = V W.

    Raises `HypothesisError`, saying why, if `other` is not a minimal factor for the same regions.
    """
    if other.shape != factor.W.shape:
        raise HypothesisError(f"the other factor has shape {other.shape}, and W has shape {factor.W.shape}")
    multiple = split_factor(factor, other)
    if not all(x.is_constant for x in multiple.V.core.entries()):
        misplaced = not poles_lie_in(other.core, factor.poles)
        why = (
            "it has a pole outside the region"
            if misplaced
            else "it has a zero outside the region, or is not minimal"
        )
        raise HypothesisError(f"the other factor is not an orthogonal multiple of W: {why}")
    return multiple


def split_factor(factor: ExactFactor, L: Scaled) -> Multiple:
    """Point 5 and Corollary 1, from L to V. A tall L gives a tall U = L W^-R, which is then completed."""
    Phi = factor.smith.G
    if L.shape[1] != Phi.width or L.star() @ L != Phi:
        raise HypothesisError("the matrix is not a spectral factor: L* L is not Phi")
    return Multiple(Phi, factor.W, complete(L @ factor.W_right), L, factor.poles, factor.zeros)


def multiply_factor(factor: ExactFactor, V: Scaled) -> Multiple:
    """Point 5 and Corollary 1, from V to L."""
    m, r = V.shape[0], factor.W.shape[0]
    if m < r or not is_para_unitary(V):
        raise HypothesisError(f"V must be square, with at least {r} rows, and V* V = I")
    return Multiple(factor.smith.G, factor.W, V, V.columns(r) @ factor.W, factor.poles, factor.zeros)


def complete(U: Scaled) -> Scaled:
    """A square para-unitary matrix whose first columns are U, which has U* U = I.

    The paper takes this for granted. I - U U* is a projection on the circle, so it is a spectrum, and
    its factor X has X X* = I and X U = 0. The columns of X* fill the gap.
    """
    m, r = U.shape
    if U.star() @ U != Matrix.identity(r):
        raise HypothesisError("only a matrix with U* U = I has a para-unitary completion")
    if m == r:
        return U
    # The square roots on U's rows are taken out of the projection, and put back on X*.
    inner = Matrix.diagonal([1 / x for x in U.left]) - U.core @ Matrix.diagonal(U.right) @ U.core.star()
    X = factor_exactly(place(analyse(inner), INSIDE, INSIDE)).W
    rows = (left + right for left, right in zip(U.core.rows, X.core.star().rows))
    return Scaled(U.left, Matrix.of(rows), U.right + X.left)
