"""An algebraic number as a sympy `CRootOf` that evaluates quickly.

sympy isolates real roots by continued fractions, which can take minutes when the roots differ widely in
size, as the conjugates of a coefficient of W often do. Even printing needs a value. So we use our own.
"""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import sympy
from flint import fmpq_mat, fmpq_poly

from spectralfactor.algebra.field import Algebraic, ball
from spectralfactor.algebra.isolation import Isolation
from spectralfactor.algebra.polynomial import Poly
from spectralfactor_invariants.precision import rising_precisions


class CRootOf(sympy.CRootOf):  # type: ignore[misc]
    """Real root number `index` of an irreducible polynomial. It prints as sympy's own class does."""

    __slots__ = ()
    is_real = True
    is_irrational = True

    def __new__(cls, f: Any, index: Any) -> Any:
        root = sympy.Expr.__new__(cls)
        root.poly, root.index = sympy.PurePoly(f), int(index)
        return root

    def _eval_evalf(self, prec: int, **_: object) -> Any:
        coefficients = tuple(int(c) for c in reversed(self.poly.all_coeffs()))
        roots, real = _real_roots(coefficients)
        middle = roots.root(real[self.index], prec + 64).real.mid().fmpq()
        return sympy.Float(sympy.Rational(int(middle.p), int(middle.q)), precision=prec)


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
            return CRootOf(sympy.Poly(coefficients[::-1], sympy.Symbol("x")), found[0])


@lru_cache(maxsize=1024)
def _real_roots(coefficients: tuple[int, ...]) -> tuple[Isolation, list[int]]:
    roots = Poly.of(coefficients).isolation()
    return roots, roots.real_from_the_left()
