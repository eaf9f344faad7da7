"""The roots of an irreducible polynomial, each with its side of the unit circle decided exactly.

Conjugation permutes the roots of a real polynomial, and a -> 1/conj(a) those of a self-reciprocal
one. If the image of a root's box meets no other box, the root is its own image: it is real, or it
is on the circle. Any other root leaves the axis and the circle as its box shrinks.
"""

from __future__ import annotations

from typing import Literal, TypeAlias

from flint import acb

from spectralfactor.algebra.field import Scalar, ball
from spectralfactor.algebra.isolation import Isolation
from spectralfactor.algebra.polynomial import Poly
from spectralfactor_invariants.precision import rising_precisions, working_precision

Side: TypeAlias = Literal["inside", "circle", "outside"]
OPPOSITE: dict[Side, Side] = {"inside": "outside", "circle": "circle", "outside": "inside"}


class Location:
    """A real point, or a point above the real axis that stands for itself and its conjugate."""

    def __init__(self, side: Side, is_real: bool) -> None:
        self.side = side
        self.is_real = is_real

    @property
    def exact(self) -> Scalar | None:
        """The point, if it is known to lie in the field of the problem."""
        return None

    @property
    def count(self) -> int:
        """How many roots this stands for."""
        return 1 if self.is_real else 2

    def ball(self, bits: int) -> acb:
        """An enclosure with a relative accuracy of about `bits`."""
        raise NotImplementedError

    def balls(self, bits: int) -> list[acb]:
        """Enclosures of the roots that this stands for."""
        value = self.ball(bits)
        return [value] if self.is_real else [value, value.conjugate(exact=True)]


class Root(Location):
    """A location that is a root of the monic irreducible `poly`."""

    def __init__(self, poly: Poly, side: Side, is_real: bool) -> None:
        super().__init__(side, is_real)
        self.poly = poly

    @property
    def exact(self) -> Scalar | None:
        return -self.poly[0] if self.poly.degree == 1 else None


class Reflection(Root):
    """1/conj(a) for a non-zero root a. `poly` is the reciprocal of a's polynomial."""

    def __init__(self, source: Root, poly: Poly) -> None:
        super().__init__(poly, OPPOSITE[source.side], source.is_real)
        self._source = source

    def ball(self, bits: int) -> acb:
        with working_precision(bits + 16):
            return 1 / self._source.ball(bits + 4).conjugate()


class _Isolated(Root):
    def __init__(self, poly: Poly, side: Side, is_real: bool, roots: Isolation, k: int) -> None:
        super().__init__(poly, side, is_real)
        self._roots = roots
        self._k = k

    def ball(self, bits: int) -> acb:
        if self.poly.degree == 1:
            return acb(ball(-self.poly[0], bits))
        value = self._roots.root(self._k, bits)
        return acb(value.real) if self.is_real else value


def roots_of(prime: Poly) -> list[Root]:
    """The real and upper roots of a monic irreducible polynomial."""
    roots, self_reciprocal = prime.isolation(), prime == prime.reciprocal()
    halves = [(k, roots.half_plane(k)) for k in range(prime.degree)]
    return [
        _Isolated(prime, _side(roots, k, self_reciprocal), half == 0, roots, k)
        for k, half in halves
        if half >= 0
    ]


def _side(roots: Isolation, k: int, self_reciprocal: bool) -> Side:
    precisions = rising_precisions(32, "deciding the side of a root")
    while True:
        bits = next(precisions)
        value = roots.root(k, bits)
        with working_precision(bits + 32):
            if abs(value) < 1:
                return "inside"
            if abs(value) > 1:
                return "outside"
            if self_reciprocal and roots.alone(1 / value.conjugate(), k):
                return "circle"
