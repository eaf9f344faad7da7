"""An algebraic number as sympy's own `CRootOf`, made quick to evaluate.

sympy isolates real roots by continued fractions, which can take minutes when the roots differ widely in
size, as the conjugates of a coefficient of W often do. Even printing needs a value. So we put our own
isolating intervals in its cache. That is private to sympy; without it, the result is the same but slow.
"""

from functools import lru_cache
from itertools import pairwise
from typing import Any

import sympy
from flint import fmpq, fmpq_mat, fmpq_poly
from sympy.polys import rootoftools
from sympy.polys.polyroots import preprocess_roots
from sympy.polys.rootisolation import RealInterval

from spectralfactor.algebra.field import Algebraic, ball
from spectralfactor.algebra.isolation import Isolation
from spectralfactor.algebra.polynomial import Poly
from spectralfactor_invariants.precision import rising_precisions, working_precision


def root_of(x: Algebraic) -> Any:
    """A root of x's own minimal polynomial: shorter than a sum of powers of t, and nothing cancels."""
    field, n = x.field, x.field.degree
    multiples = [field.coordinates(field.element(x.coordinates.left_shift(k))) for k in range(n)]
    characteristic: fmpq_poly = fmpq_mat([[p[i] for i in range(n)] for p in multiples]).charpoly()
    minimal = (characteristic / characteristic.gcd(characteristic.derivative())).numer()
    coefficients = tuple(map(int, minimal.coeffs()))
    roots, real = _real_roots(coefficients)
    precisions = rising_precisions(256, "telling a coefficient from its conjugates")
    while True:
        bits = next(precisions)
        value = ball(x, bits)
        found = [index for index, k in enumerate(real) if roots.root(k, bits).real.overlaps(value)]
        if len(found) == 1:
            break
    # sympy writes a root as a whole number times the root of a smaller polynomial, where it can.
    scale, poly = preprocess_roots(sympy.PurePoly(coefficients[::-1], sympy.Symbol("x")))
    cache = getattr(rootoftools, "_reals_cache", None)
    if cache is not None and poly not in cache:
        cache[poly] = _intervals(poly)
    return scale * sympy.CRootOf(poly, found[0])


class _Interval(RealInterval):  # type: ignore[misc]
    """Around root k, and refined by our own Newton steps."""

    def __init__(self, poly: Any, roots: Isolation, k: int, bits: int) -> None:
        with working_precision(bits + 8):
            x = roots.root(k, bits).real
            ends = _rational(x.lower().fmpq()), _rational(x.upper().fmpq())
        super().__init__(ends, poly.rep.to_list(), sympy.ZZ)
        self._source = poly, roots, k, bits

    def _inner_refine(self) -> Any:
        poly, roots, k, bits = self._source
        return _Interval(poly, roots, k, 2 * bits)


def _intervals(poly: Any) -> list[_Interval]:
    """One for each real root, from the left. They are disjoint, and none holds 0."""
    roots, real = _real_roots(tuple(int(c) for c in reversed(poly.all_coeffs())))
    precisions = rising_precisions(64, "separating the conjugates of a coefficient")
    while True:
        bits = next(precisions)
        found = [_Interval(poly, roots, k, bits) for k in real]
        if all(left.b < right.a for left, right in pairwise(found)):
            return found


def _rational(x: fmpq) -> Any:
    return sympy.QQ(int(x.p), int(x.q))


@lru_cache(maxsize=1024)
def _real_roots(coefficients: tuple[int, ...]) -> tuple[Isolation, list[int]]:
    roots = Poly.of(coefficients).isolation()
    return roots, roots.real_from_the_left()
