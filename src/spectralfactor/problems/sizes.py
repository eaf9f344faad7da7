"""The size of a spectrum or of a change to it, for the remedies and their advice.

The size of a rational function is its largest coefficient above the line over its largest below. For an
L-polynomial that is its largest coefficient.
"""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from spectralfactor.algebra.field import Scalar, ball
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.rational import Rational

TEN = fmpq(10)


# Rounding to single precision, or to six digits, changes an entry by about this part of its size.
ROUNDING = fmpq(1, 10**6)


def magnitude(x: Scalar) -> fmpq:
    return abs(x) if isinstance(x, fmpq) else abs(ball(x, 64).mid().fmpq()) * (1 + fmpq(1, 2**60))


def size_of(entries: Iterable[Rational]) -> fmpq:
    def top(poly: Poly) -> fmpq:
        return max(map(magnitude, poly.coefficients()), default=fmpq(0))

    return max(top(f.num) / top(f.den) for f in entries)


def exponent(x: fmpq) -> int:
    """The least k with x <= 10^k, for positive x."""
    k = (x.p.bit_length() - x.q.bit_length()) * 30102999 // 10**8 - 2
    while TEN**k < x:
        k += 1
    return k


def rounded_up(x: fmpq) -> str:
    """A positive number, rounded up to two digits."""
    k = exponent(x) - 2
    digits = str((x / TEN**k).ceil())
    k += len(digits) - 1
    text = f"{digits[0]}.{digits[1:]}".rstrip("0").rstrip(".") + f"e{k}"
    return f"{float(text):g}" if -3 <= k <= 5 else text
