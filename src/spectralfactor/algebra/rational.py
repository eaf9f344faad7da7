"""Rational functions of z, in lowest terms."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Complex
from typing import Any, TypeAlias, overload

from flint import acb

from spectralfactor.algebra.field import SCALARS, Field, Scalar, ball, join
from spectralfactor.algebra.polynomial import ONE, ZERO, Poly
from spectralfactor.algebra.scalars import exact_number, is_number
from spectralfactor.algebra.text import rational_text
from spectralfactor.errors import PoleError


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Rational:
    """num/den, with den monic and coprime to num. Build one with `of`, which sees to both."""

    num: Poly
    den: Poly

    __array_ufunc__ = None  # so that numpy leaves `number * entry` to us

    @staticmethod
    def of(value: Entry, den: Poly | None = None) -> Rational:
        """`value`, or `value / den`."""
        if isinstance(value, Rational):
            return value if den is None else Rational.of(value.num, value.den * den)
        num = value if isinstance(value, Poly) else Poly.of([_scalar(value)])
        if den is None:
            return Rational(num, ONE)
        if not den:
            raise ZeroDivisionError("division by the zero polynomial")
        common = num.gcd(den)
        return _monic(num / common, den / common)

    @staticmethod
    def monomial(coefficient: Scalar | int, power: int) -> Rational:
        """coefficient * z^power, for any whole power."""
        return Rational.of(Poly.of([coefficient]).shift(max(power, 0)), ONE.shift(max(-power, 0)))

    @property
    def field(self) -> Field:
        return join(self.num.field, self.den.field)

    @property
    def is_polynomial(self) -> bool:
        return self.den.degree == 0

    @property
    def is_laurent(self) -> bool:
        """Whether this is a polynomial in z and 1/z: an L-polynomial."""
        return self.den.order == self.den.degree

    @property
    def is_constant(self) -> bool:
        return self.is_polynomial and self.num.degree <= 0

    @property
    def max_degree(self) -> int:
        """The order of the pole at infinity; for an L-polynomial, its highest power. Not for zero."""
        return self.num.degree - self.den.degree

    @property
    def min_degree(self) -> int:
        """The valuation at 0; for an L-polynomial, its lowest power. Not for zero."""
        return self.num.order - self.den.order

    def coefficient(self, power: int) -> Scalar:
        """The coefficient of z^power in an L-polynomial."""
        return self.num[power + self.den.degree]

    def valuation(self, prime: Poly) -> int:
        """The order of the zero (or minus that of the pole) at the roots of `prime`. Not for zero."""
        return self.num.valuation(prime) - self.den.valuation(prime)

    def star(self) -> Rational:
        """f(1/z)."""
        if not self:
            return self
        excess = self.max_degree
        return _monic(self.num.reverse().shift(max(-excess, 0)), self.den.reverse().shift(max(excess, 0)))

    @overload
    def __call__(self, x: Scalar | float) -> Scalar: ...
    @overload
    def __call__(self, x: complex) -> Scalar | complex: ...
    def __call__(self, x: Any) -> Scalar | complex:
        """The exact value at a real number. At a complex one, that is then rounded."""
        if isinstance(x, Complex) and x.imag:
            return self._at_complex(x)
        x = _scalar(x)
        below = self.den(x)
        if not below:
            raise PoleError(f"z = {x} is a pole")
        return self.num(x) / below

    def _at_complex(self, x: Any) -> complex:
        a, b = exact_number(x.real), exact_number(x.imag)
        above, below = (p % Poly.of([a * a + b * b, -2 * a, 1]) for p in (self.num, self.den))
        if not below:
            raise PoleError(f"z = {x} is a pole")
        (p, q), (u, v) = ((r(a), r[1] * b) for r in (above, below))
        parts = (p * u + q * v, q * u - p * v)
        return complex(acb(*(ball(part / (u * u + v * v), 64) for part in parts)))

    def __bool__(self) -> bool:
        return bool(self.num)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Rational):
            return self.num == other.num and self.den == other.den
        if isinstance(other, (Poly, *SCALARS)):
            return self.is_polynomial and self.num == other
        return NotImplemented

    def __repr__(self) -> str:
        return rational_text(self.num, self.den)

    def __neg__(self) -> Rational:
        return Rational(-self.num, self.den)

    def __add__(self, other: Entry) -> Rational:
        if not _is_entry(other):
            return NotImplemented
        b = Rational.of(other)
        if not self or not b:
            return self or b
        common = self.den.gcd(b.den)
        mine, theirs = self.den / common, b.den / common
        return Rational.of(self.num * theirs + b.num * mine, self.den * theirs)

    def __sub__(self, other: Entry) -> Rational:
        return self + -Rational.of(other) if _is_entry(other) else NotImplemented

    def __rsub__(self, other: Entry) -> Rational:
        return -self + other

    def __mul__(self, other: Entry) -> Rational:
        if not _is_entry(other):
            return NotImplemented
        b = Rational.of(other)
        if not self or not b:
            return Rational(ZERO, ONE)
        for x, y in ((self, b), (b, self)):
            if x.num.flat.is_one() and x.den.flat.is_one():
                return y
        first, second = self.num.gcd(b.den), b.num.gcd(self.den)
        return Rational((self.num / first) * (b.num / second), (self.den / second) * (b.den / first))

    def __truediv__(self, other: Entry) -> Rational:
        return self * Rational.of(other) ** -1 if _is_entry(other) else NotImplemented

    def __rtruediv__(self, other: Entry) -> Rational:
        return self**-1 * other

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, exponent: int) -> Rational:
        if exponent >= 0:
            return Rational(self.num**exponent, self.den**exponent)
        if not self:
            raise ZeroDivisionError("division by the zero function")
        return _monic(self.den**-exponent, self.num**-exponent)


Entry: TypeAlias = Rational | Poly | Scalar | int


def _is_entry(value: object) -> bool:
    return isinstance(value, (Rational, Poly)) or is_number(value)


def _scalar(value: Any) -> Any:
    """Our own numbers pass as they are, and a user's are read."""
    return value if isinstance(value, SCALARS) else exact_number(value)


def _monic(num: Poly, den: Poly) -> Rational:
    if den.leading == 1:
        return Rational(num, den)
    scale = 1 / den.leading
    return Rational(num * scale, den * scale)
