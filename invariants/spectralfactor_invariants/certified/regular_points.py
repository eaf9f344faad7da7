"""The regular route's poles, zeros and inverse. `verify` uses the theorem on eigenvalues too.

Let E be real and normal, with the middles of the balls as its eigenvalues. By the theorem of Bauer and
Fike, discs of radius |X^-1| |F X - X E| around them hold one eigenvalue of F each, if they do not meet.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from flint import acb, acb_mat, arb, arb_mat

from spectralfactor_invariants.certified.enclosure import Enclosure
from spectralfactor_invariants.certified.regular import float_norm, norm, product_rounding, rounded
from spectralfactor_invariants.claims import Check, Claim
from spectralfactor_invariants.precision import working_precision


class ProvedEigenvalues(Protocol):
    """The real eigenvalues come first. X holds the real parts of the eigenvectors, then the imaginary."""

    @property
    def F(self) -> arb_mat: ...
    @property
    def X(self) -> arb_mat: ...
    @property
    def balls(self) -> Sequence[acb]: ...
    @property
    def bits(self) -> int: ...


def check_eigenvalues(w: ProvedEigenvalues) -> tuple[Check, ...]:
    import numpy as np

    claim, real = Claim("Regular route"), [x.imag.is_zero() for x in w.balls]
    complete = 2 * len(real) - sum(real) == w.F.nrows() and real == sorted(real, reverse=True)
    claim.require(complete, "there are as many poles or zeros as states")
    with working_precision(w.bits + 32):
        X, centres = np.array(w.X.mid().tolist()), [x.mid() for x in w.balls]
        radius = disc_radius(X, eigen_residual(w.F, X, centres))
        holds = all(x.real.rad() >= radius and (r or x.imag.rad() >= radius) for x, r in zip(w.balls, real))
        claim.require(holds, "each ball holds the disc of Bauer and Fike around its middle")
        claim.require(are_apart(w.balls), "no two poles or zeros meet, and none is 0")
    return claim.passed


def eigen_residual(F: arb_mat, X: Any, centres: Sequence[acb]) -> Any:
    """F X - X E, as an array of balls. F may be only the first rows of a companion matrix."""
    import numpy as np

    count, reals = len(centres), 2 * len(centres) - len(X)
    a, b = np.array([x.real for x in centres]), np.array([x.imag for x in centres])[reals:]
    moved = np.vstack([np.array((F * arb_mat(X.tolist())).tolist()), X[: len(X) - F.nrows()]])
    moved[:, :count] -= X[:, :count] * a
    moved[:, reals:count] += X[:, count:] * b
    moved[:, count:] -= X[:, count:] * a[reals:] + X[:, reals:count] * b
    return moved


def disc_radius(X: Any, residual: Any) -> arb:
    """A bound on |X^-1| |residual|, or infinity."""
    import numpy as np

    near, error = rounded(X)
    with np.errstate(all="ignore"):
        try:
            Z = np.linalg.inv(near)
        except np.linalg.LinAlgError:
            return arb("inf")
        defect = float_norm(np.eye(len(X)) - Z @ near)
    defect += float_norm(Z) * (error + product_rounding(len(X) + 1) * float_norm(near))
    return (2 * float_norm(Z) * norm(residual.flat)).upper() if 2 * defect < 1 else arb("inf")


def are_apart(balls: Sequence[acb]) -> bool:
    """Whether the discs in these real or upper balls, and their conjugates, meet neither each other nor 0."""
    if not all((x.imag > 0 or x.imag.is_zero()) and not x.contains(0) for x in balls):
        return False
    squares = [acb(x.real, arb(0, x.real.rad())) if x.imag.is_zero() else x for x in balls]
    return not any(x.overlaps(y) for k, x in enumerate(squares) for y in squares[:k])


def check_inverse(w: tuple[Enclosure, Enclosure, int]) -> tuple[Check, ...]:
    """W and its inverse, at a point that is transcendental, and so neither a pole nor a zero."""
    claim, digits = Claim("Regular route"), w[2]
    with working_precision(8 * digits + 64):
        x = acb(0, 1).exp()
        W, X = (acb_mat([[f(x) for f in row] for row in G.num]) / G.den[0][0](x) for G in w[:2])
        claim.expect((W * X).contains(acb_mat(W.nrows(), W.nrows(), 1)), "W W^-1 may be I at a point")
    return claim.passed
