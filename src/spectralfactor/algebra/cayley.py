"""The change of variable s = (z - 1)/(z + 1), between discrete and continuous time.

It takes the disc to the left half-plane, the circle to the imaginary axis, and z = -1 to infinity. It
takes 1/z to -s, so it keeps G*. It keeps the upper half-plane too, and every structural index.
"""

from typing import Literal, TypeAlias

from flint import acb

from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.roots import Root, Side
from spectralfactor_invariants.precision import rising_precisions, working_precision

Time: TypeAlias = Literal["discrete", "continuous"]
VARIABLE: dict[Time, str] = {"discrete": "z", "continuous": "s"}
# Sides are held by their names on the circle. These are the names that users give and get.
SIDE_NAMES: dict[Time, dict[Side, str]] = {
    "discrete": {"inside": "inside", "circle": "circle", "outside": "outside"},
    "continuous": {"inside": "left", "circle": "axis", "outside": "right"},
}


def poly_in_z(p: Poly, degree: int) -> Poly:
    """(z + 1)^degree p((z - 1)/(z + 1)), for p of at most that degree. The argument is 1 - 2/(z + 1)."""
    return _reversed(p.compose(Poly.of([1, -2])), degree).compose(Poly.of([1, 1]))


def poly_in_s(p: Poly, degree: int) -> Poly:
    """(1 - s)^degree p((1 + s)/(1 - s)), for p of at most that degree. The argument is 2/(1 - s) - 1."""
    return _reversed(p.compose(Poly.of([-1, 2])), degree).compose(Poly.of([1, -1]))


def _reversed(p: Poly, degree: int) -> Poly:
    return p.reverse().shift(degree - p.degree)


def in_z(f: Rational) -> Rational:
    """A function of s, as one of z."""
    degree = max(f.num.degree, f.den.degree)
    return Rational.of(poly_in_z(f.num, degree), poly_in_z(f.den, degree))


def in_s(f: Rational) -> Rational:
    """A function of z, as one of s."""
    degree = max(f.num.degree, f.den.degree)
    return Rational.of(poly_in_s(f.num, degree), poly_in_s(f.den, degree))


def root_in_s(root: Root | None) -> Root | None:
    """The image of a point of the z-plane, with the same side. None is infinity, in both planes."""
    if root is None:
        return _Image(Poly.of([-1, 1]), "outside", None)
    if root.exact == -1:
        return None
    return _Image(poly_in_s(root.poly, root.poly.degree).monic(), root.side, root)


class _Image(Root):
    def __init__(self, poly: Poly, side: Side, source: Root | None) -> None:
        super().__init__(poly, side, source is None or source.is_real)
        self._source = source

    def ball(self, bits: int) -> acb:
        if self._source is None:
            return acb(1)
        if self._source.exact == 1:
            return acb(0)
        precisions = rising_precisions(bits + 16, "enclosing a pole or zero in s")
        while True:
            more = next(precisions)
            with working_precision(more + 16):
                z = self._source.ball(more)
                s = (z - 1) / (z + 1)
            if s.rel_accuracy_bits() >= bits:
                return acb(0, s.imag) if self.side == "circle" else s
