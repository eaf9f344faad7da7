"""Check the witnesses that a Riccati equation has no solution, before anyone is told so."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from flint import arb_mat, fmpq

from spectralfactor_invariants.algebra.location import sides
from spectralfactor_invariants.algebra.protocols import Poly
from spectralfactor_invariants.claims import Check, Claim
from spectralfactor_invariants.precision import working_precision
from spectralfactor_invariants.reductions.riccati import Equation, Exact, is_step

_NAME = "No solution"


class Mode(Protocol):
    @property
    def poly(self) -> Poly: ...


class UnreachableMode(Protocol):
    @property
    def equation(self) -> Equation: ...
    @property
    def Y(self) -> Exact: ...
    @property
    def hidden(self) -> Exact: ...
    @property
    def mode(self) -> Mode: ...


class UnboundedCost(Protocol):
    @property
    def equation(self) -> Equation: ...
    @property
    def points(self) -> Sequence[fmpq]: ...
    @property
    def motions(self) -> Exact: ...


class NegativeFrequency(Protocol):
    @property
    def equation(self) -> Equation: ...
    @property
    def point(self) -> tuple[Any, Any]: ...
    @property
    def motion(self) -> Exact: ...
    @property
    def value(self) -> Any: ...


def check_unreachable_mode(w: UnreachableMode) -> tuple[Check, ...]:
    claim, e, poly = Claim(_NAME), w.equation, w.mode.poly
    claim.require(w.Y.rank == w.Y.height, "the rows of Y are independent")
    claim.require(not w.Y @ e.B and w.hidden @ w.Y == w.Y @ e.A, "no input moves Y x")
    claim.require(poly.divides(w.hidden.charpoly()), "the mode is one of Y x")
    unstable = _sides(poly, e.time) - {"inside"} or (e.time == "continuous" and not poly(1))
    claim.require(bool(unstable), "the mode is not stable")
    return claim.passed


def check_unbounded_cost(w: UnboundedCost) -> tuple[Check, ...]:
    """If A - BK has no eigenvalue outside the circle, X x = p on each motion, and so on their sum."""
    claim, n = Claim(_NAME), w.equation.A.width
    claim.require(len(w.points) == w.motions.width and all(abs(z) < 1 for z in w.points), "the motions decay")
    for k, z in enumerate(w.points):
        x, p, u = w.motions[:n, [k]], w.motions[n : 2 * n, [k]], w.motions[2 * n :, [k]]
        claim.require(is_step(w.equation, x, p, u, x * z, p * z), "each motion is stationary")
    total = [sum(row) for row in w.motions.rows]
    claim.require(not any(total[:n]) and any(total[n : 2 * n]), "their sum has a costate and no state")
    return claim.passed


def check_negative_frequency(w: NegativeFrequency) -> tuple[Check, ...]:
    claim, e, (real, imag) = Claim(_NAME), w.equation, w.point
    on_boundary = not real if e.time == "continuous" else real * real + imag * imag == 1
    claim.require(on_boundary, "the point is on the boundary")
    x, u = w.motion[: e.A.width, :], w.motion[e.A.width :, :]
    moved = [[real * a - imag * b, real * b + imag * a] for a, b in x.rows]
    claim.require((e.A @ x + e.B @ u).rows == moved, "the motion has that frequency")
    cost = x.T @ e.Q @ x + x.T @ e.S @ u * 2 + u.T @ e.R @ u
    total = cost[:1, :1] + cost[1:, 1:]
    claim.require(total.rows == [[w.value]], "it has the stated cost")
    claim.require(total.balls(16)[0, 0] < 0, "the cost is negative")
    return claim.passed


def check_boundary_eigenvalue(e: Equation) -> tuple[Check, ...]:
    """The determinant is that of [A - z, 0, B; -Q, 1 - z A^T, -S; -S^T, -z B^T, -R], or its like in s."""
    claim, bits, z = Claim(_NAME), 256, fmpq(355, 1131)
    with working_precision(bits):
        A, B, Q, R, S = (M.balls(bits) for M in (e.A, e.B, e.Q, e.R, e.S))
        n = A.nrows()
        I = arb_mat([[int(i == j) for j in range(n)] for i in range(n)])
        middle, last = (-A - z * I, -B) if e.time == "continuous" else (I - z * A, -z * B)
        bands = [[A - z * I, 0 * I, B], [-Q, middle.transpose(), -S], [-S.transpose(), last.transpose(), -R]]
        lines = (line for band in bands for line in zip(*(block.tolist() for block in band)))
        value = arb_mat([[x for part in line for x in part] for line in lines]).det()
        claim.expect(
            value.overlaps(e.determinant.ball(bits)(z)), "the polynomial is the pencil's determinant"
        )
    claim.require("circle" in _sides(e.determinant, e.time), "it has a root on the boundary")
    return claim.passed


def _sides(poly: Poly, time: str) -> set[str]:
    """In continuous time, those of the polynomial at s = (z - 1)/(z + 1)."""
    if time == "continuous":
        image, below = poly * 0, poly**0
        for k in reversed(range(poly.degree + 1)):
            image, below = image.shift(1) - image + below * poly[k], below.shift(1) + below
        poly = image
    return sides(poly)
