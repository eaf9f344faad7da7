"""Check the solution of a Riccati equation, and the step that makes a singular equation regular."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol

from flint import arb_mat

from spectralfactor_invariants.algebra.location import sides
from spectralfactor_invariants.algebra.protocols import Poly
from spectralfactor_invariants.claims import Check, Claim
from spectralfactor_invariants.precision import working_precision


class Exact(Protocol):
    """A constant matrix, which lends its exact arithmetic."""

    @property
    def rows(self) -> Sequence[Sequence[Any]]: ...
    @property
    def height(self) -> int: ...
    @property
    def width(self) -> int: ...
    @property
    def rank(self) -> int: ...
    @property
    def T(self) -> Exact: ...
    def __getitem__(self, index: tuple[slice, Any], /) -> Exact: ...
    def __add__(self, other: Any, /) -> Exact: ...
    def __sub__(self, other: Any, /) -> Exact: ...
    def __mul__(self, other: Any, /) -> Exact: ...
    def __matmul__(self, other: Any, /) -> Exact: ...
    def balls(self, bits: int, /) -> arb_mat: ...
    def charpoly(self) -> Poly: ...


class Equation(Protocol):
    @property
    def A(self) -> Exact: ...
    @property
    def B(self) -> Exact: ...
    @property
    def Q(self) -> Exact: ...
    @property
    def R(self) -> Exact: ...
    @property
    def S(self) -> Exact: ...
    @property
    def time(self) -> str: ...
    @property
    def determinant(self) -> Poly: ...


class FreeInputs(Protocol):
    @property
    def equation(self) -> Equation: ...
    @property
    def regular(self) -> Equation: ...
    @property
    def N(self) -> Exact: ...
    @property
    def Y(self) -> Exact: ...
    @property
    def V(self) -> Exact: ...
    @property
    def F(self) -> Exact: ...
    @property
    def J(self) -> Exact: ...


def check_solution(equation: Equation, found: tuple[arb_mat, arb_mat], digits: int) -> tuple[Check, ...]:
    """For X and K in balls. The radii are proved by the route; this would catch a fault in it."""
    claim, (X, K), bits = Claim("Riccati equation"), found, 8 * digits + 256
    with working_precision(bits):
        A, B, Q, R, S = (M.balls(bits) for M in (equation.A, equation.B, equation.Q, equation.R, equation.S))
        At, Bt, F = A.transpose(), B.transpose(), A - B * K
        if equation.time == "continuous":
            first, cross, H = At * X + X * A + Q, Bt * X + S.transpose(), R
        else:
            first, cross, H = At * X * A - X + Q, Bt * X * A + S.transpose(), R + Bt * X * B
        claim.expect(X.overlaps(X.transpose()), "X is symmetric")
        claim.expect(cross.overlaps(H * K), "K is the gain of X")
        claim.expect(first.overlaps(K.transpose() * cross), "X solves the equation")
        claim.expect(not _grows(F, equation.time), "no eigenvalue of A - BK is beyond the boundary")
    return claim.passed


def _grows(F: arb_mat, time: str) -> bool:
    """Whether the trace of some power shows an eigenvalue outside the circle, or in the right half-plane."""
    n = F.nrows()
    if time == "continuous":
        I = arb_mat([[int(i == j) for j in range(n)] for i in range(n)])
        if F.trace() > 0:
            return True
        F = (I - F).solve(I + F, nonstop=True)
    for _ in range(64):
        if abs(F.trace()) > n:
            return True
        F = F * F
    return False


def check_free_inputs(w: FreeInputs) -> tuple[Check, ...]:
    """With these, the regular equation's X and K solve the first, and N spans the kernel of R + B^T X B."""
    claim, old, new, N, Y = Claim("Free inputs"), w.equation, w.regular, w.N, w.Y
    charge, n = N @ N.T, old.A.width
    claim.require(N.rank == N.width, "the free inputs are independent")
    claim.require(
        (old.A, old.B, old.Q + Y.T @ charge @ Y, old.R + charge, old.S + Y.T @ charge)
        == (new.A, new.B, new.Q, new.R, new.S),
        "the regular equation is the first, with a charge on the free inputs",
    )
    x, p, u = w.V[:n, :], w.V[n : 2 * n, :], w.V[2 * n :, :]
    claim.require(is_step(new, x, p, u, x @ w.F, p @ w.F), "the free motions are stationary")
    claim.require(sides(w.F.charpoly()) <= {"inside"}, "they come to rest")
    rest = old.B @ N * 0
    claim.require(is_step(old, rest, rest, N, x @ w.J, p @ w.J), "each free input starts such a motion")
    return claim.passed


def is_step(e: Equation, x: Exact, p: Exact, u: Exact, next_x: Exact, next_p: Exact) -> bool:
    """The equations of the pencil, in discrete time."""
    return (
        e.A @ x + e.B @ u == next_x
        and e.Q @ x + e.S @ u + e.A.T @ next_p == p
        and not e.S.T @ x + e.R @ u + e.B.T @ next_p
    )
