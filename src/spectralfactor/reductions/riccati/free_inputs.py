"""Inputs that cost nothing. They are the kernel of R + B^T X B, which is known exactly before X is.

Where the Popov function has deficient rank the pencil is singular: M - zE has a kernel at every z. These
kernels span the motions (x, p, u) that cost nothing, and every solution has X x = p on them. Those with
x = 0 give the free inputs N. A charge of |N^T (u + Y x)|^2 then makes the equation regular and keeps X, if
the gain Y brings the free motions to rest. It picks, of all the optimal gains, the one nearest to Y.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import count

from flint import fmpq

from spectralfactor.progress import report
from spectralfactor.reductions.riccati.equation import Equation
from spectralfactor.reductions.riccati.exact import Exact, require_work
from spectralfactor.reductions.riccati.feedback import is_stable, short_feedback


@dataclass(frozen=True)
class UnboundedCost:
    """(M - points[k] E) kills column k of `motions`, and the columns add up to (0, p, u) with p not 0."""

    equation: Equation
    points: tuple[fmpq, ...]
    motions: Exact


@dataclass(frozen=True)
class FreeInputs:
    """`regular` is `equation` with the charge. In its pencil M V = E V F, and F is stable.

    In the pencil of `equation`, M (0, 0, N) = E V J. Y is zero if the gain that the pseudo-inverse gives
    brings the free motions to rest.
    """

    equation: Equation
    regular: Equation
    N: Exact
    Y: Exact
    V: Exact
    F: Exact
    J: Exact


def free_inputs(equation: Equation) -> FreeInputs | UnboundedCost | None:
    """None if the pencil is regular, as it always is in continuous time."""
    if equation.time == "continuous" or (found := _kernels(equation)) is None:
        return None
    kernels, span = found
    n, A, B = equation.n, equation.A, equation.B
    basis, pivots = span.echelon
    if any(n <= pivot < 2 * n for pivot in pivots):
        spanning = Exact.blocks(list(kernels.values()))
        weights = spanning.solve(basis.T[:, [sum(pivot < n for pivot in pivots)]])
        points = tuple(z for z, kernel in kernels.items() for _ in range(kernel.width))
        scaled = (spanning[:, [k]] * weight for k, weight in enumerate(weights.entries()))
        return UnboundedCost(equation, points, Exact.blocks(list(scaled)))
    states = [pivot for pivot in pivots if pivot < n]
    V, N = basis.T[:, : len(states)], basis.T[2 * n :, len(states) :]
    T, coordinates = V[:n, :], Exact.identity(n)[:, states].T
    U = V[2 * n :, :] - N @ (N.T @ N).solve(N.T @ V[2 * n :, :])  # the pseudo-inverse uses no free input
    F, J, Y = coordinates @ (A @ T + B @ U), coordinates @ B @ N, Exact.zero(equation.m, n)
    if not is_stable(F):
        gain = short_feedback(F, J)
        U, F, Y = U - N @ gain, F - J @ gain, N @ gain @ coordinates
    charge = N @ N.T
    regular = replace(
        equation, Q=equation.Q + Y.T @ charge @ Y, R=equation.R + charge, S=equation.S + Y.T @ charge
    )
    return FreeInputs(equation, regular, N, Y, Exact.blocks([V[: 2 * n, :]], [U]), F, J)


def _kernels(equation: Equation) -> tuple[dict[fmpq, Exact], Exact] | None:
    """The kernels of M - zE at points that are no eigenvalues, and rows that span all such. None if regular.

    At an eigenvalue the kernel is larger, and always adds to the span. So the search ends elsewhere.
    """
    M, E = equation.pencil
    found: dict[fmpq, Exact] = {}
    points, least, spanned = (fmpq(1, k) for k in count(2)), M.width + 1, 0
    while (kernel := (M - E * (z := next(points))).kernel()).width:
        report("finding the motions that cost nothing")
        require_work(spanned**3 * M.width * kernel.digits // 600_000, "finding the motions that cost nothing")
        if kernel.width < least:
            found, least, spanned = {}, kernel.width, 0
        if kernel.width == least:
            span = Exact.blocks([*found.values(), kernel]).T
            if span.rank == spanned:
                return found, span
            found[z], spanned = kernel, span.rank
    return None
