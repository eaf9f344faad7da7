"""The one allowance for rounding: next to a pole of W that is on the circle, or nearly so.

No numbers in doubles put such a pole in its place, and beside it the least shift makes an unbounded error.
Rounding the denominator adds about `shift` to (z - a)^m, which changes W by shift / x^m at a distance x.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from flint import acb, arb, arb_poly

from spectralfactor.algebra.roots import Location
from spectralfactor.crosscheck.judge.quotient import one_norm

NEAR = 1e-7  # any farther from the circle, doubles can place a pole to the default tolerance
# However ill-conditioned the denominator, the allowance is no more than these give.
_HIGHEST_ORDER, _MOST_ROUNDINGS, _WIDEST = 4, 2500, 0.05


@dataclass(frozen=True)
class Allowance:
    """Within `width` of `angle` the tolerance grows to shift / x^order. Within `radius` nothing is judged.

    `root` is the pole in the problem's own plane, and `pole` is its image, `gap` from the circle.
    """

    root: Location | None
    pole: acb
    angle: arb
    gap: arb
    order: int
    shift: arb
    radius: arb
    width: arb

    @staticmethod
    def at(
        root: Location | None, pole: acb, order: int, den: arb_poly, rounding: float, tolerance: float
    ) -> Allowance | None:
        """For a pole of this order, on or above the real axis. None if it is not near the circle."""
        gap = abs(1 - abs(pole.mid())).mid()
        if gap > NEAR:
            return None
        slope = den
        for _ in range(order):
            slope = slope.derivative()
        roundings = one_norm(den) * math.factorial(order) / slope(pole).abs_upper()
        shift = rounding * (roundings.mid() if roundings < _MOST_ROUNDINGS else arb(_MOST_ROUNDINGS))
        # Coefficients in s hold a pole at infinity exactly, so that one needs only to be stepped around.
        order = min(order, _HIGHEST_ORDER if root else 1)
        radius = (4 * shift).root(order).mid()
        width = max(min((shift / tolerance).root(order).mid(), arb(_WIDEST)), radius)
        angle = abs(pole.mid().arg()).mid()
        return Allowance(root, pole, angle, gap, order, shift.mid(), radius, width) if width > gap else None


def allowed(allowances: Iterable[Allowance], *angles: arb) -> float:
    """The error that is put down to rounding, all the way between these angles of [0, pi]."""
    most = 0.0
    for near in allowances:
        if abs(angles[0] - near.angle) > near.width:
            continue
        x = max(near.gap, *((angle - near.angle).abs_upper() for angle in angles))
        if x <= near.radius:
            return math.inf
        if x <= near.width:
            most = max(most, float(near.shift / x**near.order))
    return most
