"""Frequencies at which to compare rational matrices, and their values there.

Every angle is a rational number of radians. Apart from 0, its point of the circle is transcendental,
so it is never a pole.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from flint import acb, acb_mat, arb, arb_poly

from spectralfactor.algebra.roots import Root
from spectralfactor.certified.enclosure import Enclosure
from spectralfactor_invariants.precision import rising_precisions, working_precision


def degree(matrix: Enclosure) -> int:
    """The highest degree of a numerator or denominator."""
    return max((p.degree() for part in (matrix.num, matrix.den) for row in part for p in row), default=0)


def even_grid(order: int) -> list[arb]:
    """Angles over about [0, pi]. They miss at most 8% of the peak of a polynomial of degree `order`."""
    return [arb((k + 1 / 16) * _step(order)) for k in range(2 * order + 25)]


def near_poles(order: int, poles: Iterable[Root], depth: int) -> list[arb]:
    """More angles, ever closer to each pole: down to its distance from the circle, or to 2^-depth on it."""
    return [angle for pole in poles for angle in _approach(pole, _step(order), depth)]


def _step(order: int) -> float:
    return math.pi / (2 * order + 24)


def _approach(pole: Root, step: float, depth: int) -> list[arb]:
    precisions = rising_precisions(depth + 32, "finding how far a pole is from the circle")
    while True:
        bits = next(precisions)
        with working_precision(bits + 16):
            point = pole.ball(bits)
            gap = arb(2) ** -depth if pole.side == "circle" else abs(1 - abs(point))
            if gap.rel_accuracy_bits() < 16:
                continue
            centre, offset, angles = point.arg().mid(), (gap / 4).mid(), []
            while offset < step:
                angles += [(centre + sign * offset).mid() for sign in ((1,) if pole.is_real else (1, -1))]
                offset *= 4
            return angles


def unit(angle: arb) -> acb:
    return acb(0, angle).exp()


class Evaluator:
    """The values of an enclosure. Entries that share a denominator evaluate it once."""

    def __init__(self, matrix: Enclosure) -> None:
        self.shape = len(matrix.num), matrix.width
        self._nums = [p for row in matrix.num for p in row]
        places: dict[tuple[object, ...], int] = {}
        self._dens: list[tuple[int, arb_poly]] = []
        self._places = []
        for den in (p for row in matrix.den for p in row):
            key = tuple(c.mid().man_exp() for c in den.coeffs())
            if places.setdefault(key, len(places)) == len(self._dens):
                power = next(k for k, c in enumerate(den.coeffs()) if not c.is_zero())
                self._dens.append((power, arb_poly(den.coeffs()[power:])))
            self._places.append(places[key])

    def denominators(self, z: acb) -> Iterator[acb]:
        """The value of each distinct denominator."""
        return (z**power * rest(z) for power, rest in self._dens)

    def __call__(self, z: acb, bits: int = 0) -> acb_mat:
        """Raises ZeroDivisionError if a denominator is not known to `bits`."""
        inverses = [1 / den for den in self.denominators(z)]
        if not all(x.is_finite() and x.rel_accuracy_bits() >= bits for x in inverses):
            raise ZeroDivisionError
        return acb_mat(*self.shape, [num(z) * inverses[k] for num, k in zip(self._nums, self._places)])


def column_norms(matrix: acb_mat) -> list[arb]:
    return [
        sum((abs(x).mid() ** 2 for x in column), arb(0)).sqrt().mid()
        for column in matrix.transpose().tolist()
    ]


def one_norm(poly: arb_poly) -> arb:
    return sum((abs(c) for c in poly.coeffs()), arb(0)).mid()
