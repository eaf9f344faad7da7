"""Approximate roots, by Aberth's iteration. Nothing here is proved; `isolation` does that."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress

from flint import acb, acb_poly, ctx

from spectralfactor_invariants.algebra.boxes import Evaluator

_SWEEPS_IN_DOUBLES = 50
# Past this degree, numpy repays the time that it takes to load.
_MANY = 128
# A cluster is this many times nearer to itself than to any other root.
_APART = 64
# A point moves only while the value there is this many times its error. Nearer, it would wander for ever.
_CLEAR = 256


def first_guesses(poly: acb_poly) -> list[acb]:
    """As good as doubles can make them. The constant and leading coefficients must exclude zero."""
    coefficients = [c.mid() for c in poly.coeffs()]
    points = _starting_points(coefficients)
    scale = max(c.abs_upper() for c in coefficients)
    ascending = [complex(c / scale) for c in coefficients]
    roots = [complex(point) for point in points]
    if min(abs(ascending[0]), abs(ascending[-1])) < 1e-150:
        return points
    try:
        if len(roots) > _MANY:
            from spectralfactor.algebra.many_guesses import sweep

            roots = sweep(ascending, roots)
        else:
            _sweep_in_doubles(ascending, roots)
    except (ZeroDivisionError, OverflowError):
        return points
    usable = len(set(roots)) == len(roots) and all(0 < abs(z) < math.inf for z in roots)
    return [acb(z) for z in roots] if usable else points


def improve(poly: Evaluator, points: list[acb], active: Sequence[int], sweeps: int) -> bool:
    """Move the `active` points toward roots. True if the present precision can take none of them further."""
    doubles = [complex(z) for z in points]
    for _ in range(sweeps):
        unsettled = []
        for k in active:
            z = points[k]
            value, slope = poly(z)
            if value.abs_lower() > _CLEAR * value.rad():
                repulsion = _repulsion(points, doubles, k)
                step = 1 / (slope.mid() / value.mid() - repulsion).mid()
                moved = (z - step).mid()
                if moved.is_finite() and moved != z:
                    points[k], doubles[k] = moved, complex(moved)
                    if not abs(step) * (abs(repulsion) + poly.degree / abs(z)) < 2.0**-40:
                        unsettled.append(k)
        if not unsettled:
            return True
        active = unsettled
    return False


def nudge(points: list[acb], group: Sequence[int]) -> None:
    """Points that are exactly symmetric can stay so for ever, so move each a different way."""
    for k in group:
        nearest = min((points[k] - points[j]).abs_upper() for j in group if j != k)
        points[k] = (points[k] + nearest * acb(0, k + 1).exp() / 16).mid()


def zoom(poly: acb_poly, points: list[acb], group: Sequence[int]) -> None:
    """If these m points close in on a cluster, start them again at the cluster's own scale.

    Aberth's iteration nears a cluster by only a constant factor a sweep. But its centre is a simple root
    of derivative m - 1, and there the first m + 1 terms of the Taylor series have the cluster's roots.
    """
    m, members = len(group), set(group)
    centre = (sum((points[k] for k in group), acb(0)) / m).mid()
    room = min(
        [centre.abs_upper(), *((z - centre).abs_upper() for k, z in enumerate(points) if k not in members)]
    )
    if not all((points[k] - centre).abs_upper() * _APART < room for k in group):
        return
    terms = [poly]
    for k in range(1, m + 1):
        terms.append(terms[-1].derivative() * (acb(1) / k))
    start = centre
    for _ in range(ctx.prec.bit_length() + 2):
        centre = (centre - terms[-2](centre) / (m * terms[-1](centre))).mid()
    taylor = [term(centre) for term in terms]
    if (centre - start).abs_upper() * 4 < room and not taylor[-1].contains(0):
        local = acb_poly([acb(c.abs_upper()) if c.contains(0) else c for c in taylor])
        if not local[0].is_zero():
            for k, offset in zip(group, first_guesses(local), strict=True):
                points[k] = (centre + offset).mid()


def _repulsion(points: Sequence[acb], doubles: Sequence[complex], k: int) -> acb:
    """The sum of 1/(z - w) over the other points w: in doubles, if they tell z from the rest."""
    z = doubles[k]
    if 1e-100 < abs(z.real) + abs(z.imag) < 1e100:
        with suppress(ZeroDivisionError, OverflowError):
            terms = [1 / (z - w) for w in (*doubles[:k], *doubles[k + 1 :])]
            if sum(map(abs, terms)) * abs(z) < 1e9:
                return acb(sum(terms))
    return sum([1 / (points[k] - w) for j, w in enumerate(points) if j != k], acb(0))


def _starting_points(coefficients: Sequence[acb]) -> list[acb]:
    """Spread on the circles that the Newton polygon gives, as Bini proposed."""
    n = len(coefficients) - 1
    heights = [(k, float(abs(c).log())) for k, c in enumerate(coefficients) if not c.is_zero()]
    points: list[acb] = []
    k, height = heights[0]
    while k < n:
        slope, j, height = max(((h - height) / (j - k), j, h) for j, h in heights if j > k)
        angles = (2 * math.pi * (i / (j - k) + k / n) + 0.7 for i in range(j - k))
        points += [acb(-slope, angle).exp().mid() for angle in angles]
        k = j
    return points


def _sweep_in_doubles(ascending: list[complex], roots: list[complex]) -> None:
    n, descending = len(roots), ascending[::-1]
    active = list(range(n))
    for _ in range(_SWEEPS_IN_DOUBLES):
        unsettled = []
        for k in active:
            z = roots[k]
            pull = _log_slope(descending, z) if abs(z) <= 1 else (n - _log_slope(ascending, 1 / z) / z) / z
            step = 1 / (pull - sum([1 / (z - other) for other in roots if other is not z]))
            roots[k] = z - step
            if not abs(step) <= 1e-8 * abs(z):
                unsettled.append(k)
        active = unsettled


def _log_slope(descending: list[complex], z: complex) -> complex:
    """p'(z)/p(z), kept finite at a root."""
    value = slope = 0j
    for c in descending:
        slope = slope * z + value
        value = value * z + c
    return slope / value if value else 1e30 / z
