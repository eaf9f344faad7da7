"""Decide exactly whether the Popov function of a stabilizable, regular equation is negative anywhere.

Its signature can change only at an eigenvalue of the pencil, so one point on each arc between those decides.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from flint import fmpq

from spectralfactor.algebra.field import Scalar
from spectralfactor.algebra.linear import negative_direction
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.roots import Root, roots_of
from spectralfactor.lemmas.positivity import one_point_an_arc, shortened
from spectralfactor.progress import report
from spectralfactor.reductions.riccati.equation import Complex, Equation, is_eigenvalue, real_form
from spectralfactor.reductions.riccati.exact import Exact


@dataclass(frozen=True)
class NegativeFrequency:
    """z x = A x + B u at the `point` z of the circle or the axis, and (x, u) has a negative cost, `value`.

    `motion` has the columns Re (x, u) and Im (x, u). The point is no eigenvalue of A, so the cost is
    u^H Phi(z) u.
    """

    equation: Equation
    point: Complex
    motion: Exact
    value: Scalar


def on_boundary(equation: Equation) -> list[Root]:
    """The pencil's eigenvalues on the circle or the axis, as points of the z-plane."""
    return [root for root, _ in equation.closed_loop if root.side == "circle"]


def negative_frequency(equation: Equation) -> NegativeFrequency | None:
    n, m = equation.n, equation.m
    zero = Exact.zero(n + m, n + m)
    weight = Exact.blocks([equation.weight, zero], [zero, equation.weight])
    for point in _points(equation):
        report("looking for a frequency where the Popov function is negative")
        G = real_form(equation.A, Exact.identity(n), point).solve(
            real_form(-equation.B, Exact.zero(n, m), point)
        )
        identity = Exact.identity(2 * m)
        basis = Exact.blocks([G[:n, :]], [identity[:m, :]], [G[n:, :]], [identity[m:, :]])
        form = (basis.T @ weight @ basis).rows
        if (direction := negative_direction(form)) is not None:
            motion = basis @ Exact([shortened(form, direction)], 2 * m).T
            (value,) = (motion.T @ weight @ motion).entries()
            return NegativeFrequency(
                equation, point, Exact.blocks([motion[: n + m, :], motion[n + m :, :]]), value
            )
    return None


def _points(equation: Equation) -> Iterator[Complex]:
    """A point on each arc. One that is a pole cuts its arc in two."""
    cuts = on_boundary(equation)
    if equation.time == "continuous":
        cuts += roots_of(Poly.of([1, 1]))  # s = infinity
    while True:
        for cos, sin in one_point_an_arc(cuts):
            point = (cos, sin) if equation.time == "discrete" else (fmpq(0), sin / (1 + cos))
            if is_eigenvalue(equation.A, point):
                cuts += roots_of(Poly.of([1, -2 * cos, 1] if sin else [-cos, 1]))
                break
            yield point
        else:
            return
