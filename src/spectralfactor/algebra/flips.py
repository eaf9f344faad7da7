"""Which pair a flip point picks, decided exactly, and the shortest text that picks a given pair.

A point picks the pairs that it gives to five digits. Of several, it picks those within one unit of its own
last digit. If none is that near, it picks one that it gives to five more digits than any other.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cache, partial
from typing import TypeAlias

from flint import acb, acb_poly, arb, fmpq

from spectralfactor.algebra.polynomial import Poly, Z
from spectralfactor.algebra.roots import Location, Root
from spectralfactor_invariants.precision import rising_precisions, working_precision

# A pair in the user's plane: its member on the stable side, then the other. None is infinity.
Members: TypeAlias = tuple[Root | None, Root | None]

_AGREEMENT = 5
_SHOWN_DIGITS = 12


@dataclass(frozen=True)
class FlipPoint:
    """A point as the user wrote it. `slack` is one unit in its last digit, or 0 for a fraction.

    `source` is the pole or zero that it was rounded from, if the user gave one. It can supply more digits.
    """

    text: str
    real: fmpq
    imag: fmpq
    slack: fmpq
    source: Location | None = field(default=None, compare=False)

    @staticmethod
    def rounding(root: Location, digits: int, padded: bool = True) -> FlipPoint:
        texts = _parts(root, digits, padded)
        real, imag, *_ = (fmpq(*Decimal(text).as_integer_ratio()) for text in (*texts, "0"))
        inexact = (text for text in texts if not text.lstrip("-").isdigit())
        slack = max((fmpq(10) ** int(Decimal(text).as_tuple().exponent) for text in inexact), default=fmpq(0))
        return FlipPoint(_joined(texts), real, imag, slack, root)


def point_text(root: Location | None, digits: int = _SHOWN_DIGITS) -> str:
    """A rounded root, as a flip point may be written. None is infinity."""
    return "infinity" if root is None else _joined(_parts(root, digits, padded=False))


def candidates(point: FlipPoint, pairs: Sequence[Members]) -> list[Members]:
    """The pairs that a point picks. It is of use only if there is just one."""

    def agreeing(among: Sequence[Members], digits: int) -> list[Members]:
        return _within(point, (point.real**2 + point.imag**2) / fmpq(100) ** digits, among)

    near = agreeing(pairs, _AGREEMENT)
    if len(near) < 2:
        return near
    if nearer := _within(point, point.slack**2, near):
        return nearer
    digits, left = _AGREEMENT, near
    while len(left) > 1:  # this ends, since the point equals no member
        digits += 1
        left = agreeing(left, digits)
    return agreeing(left, digits - 1 + _AGREEMENT) or near


def sharpened(point: FlipPoint, pairs: Sequence[Members]) -> FlipPoint:
    """The point, with as many digits of its source as it takes to tell the pairs apart."""
    digits = 40
    while point.source is not None:
        point = FlipPoint.rounding(point.source, digits)
        if len(_within(point, point.slack**2, pairs)) < 2:
            break
        digits *= 2
    return point


def name(root: Root | None, pair: Members, pairs: Sequence[Members]) -> str:
    """A member of a pair, right to its last digit, and with enough digits to pick that pair alone."""
    if root is None:
        return point_text(root)
    digits = _SHOWN_DIGITS
    while True:
        for point in (FlipPoint.rounding(root, digits, padded) for padded in (False, True)):
            if _is_within(point, point.slack**2, root) and candidates(point, pairs) == [pair]:
                return point.text
        digits += max(3, digits // 8)


def _parts(root: Location, digits: int, padded: bool) -> list[str]:
    value = root.ball(4 * digits + 32)

    def part(x: arb) -> str:
        if x.contains(0):
            return "0"
        mantissa, e, exponent = x.mid().str(digits, radius=False).partition("e")
        return (
            (mantissa if padded or "." not in mantissa else mantissa.rstrip("0").rstrip(".")) + e + exponent
        )

    return [part(value.real)] if root.is_real else [part(value.real), part(value.imag)]


def _joined(parts: Sequence[str]) -> str:
    return "+".join(parts) + "j" * (len(parts) - 1)


def _within(point: FlipPoint, square: fmpq, pairs: Sequence[Members]) -> list[Members]:
    return [pair for pair in pairs if any(root and _is_within(point, square, root) for root in pair)]


def _is_within(point: FlipPoint, square: fmpq, root: Root) -> bool:
    """Whether |a - x|^2 <= square, for the root a and the point x or its conjugate.

    Balls decide, unless a is on the rim. Then it is its own mirror image b in the rim. Both are roots of
    one square-free polynomial, so they are equal if its derivative has no zero in a box around the two.
    """
    rim = cache(partial(_with_mirrored_roots, root, point.real, abs(point.imag), square))
    precisions = rising_precisions(64, "matching a flip point")
    while True:
        bits = next(precisions)
        a = root.ball(bits)
        with working_precision(bits + 16):
            x = acb(point.real, abs(point.imag))
            gap = a - x
            excess = gap.real * gap.real + gap.imag * gap.imag - square
            if excess > 0 or excess <= 0:
                return bool(excess <= 0)
            if bits > 256 + square.height_bits():
                b = x + square / gap.conjugate() if square else x
                if not acb_poly(rim().derivative().ball(bits))(a.union(b)).contains(0):
                    return True


def _with_mirrored_roots(root: Root, p: fmpq, q: fmpq, square: fmpq) -> Poly:
    """A square-free real polynomial with the roots a of `root.poly`, and each x + square/conj(a - x).

    Here x = p + qi. The second kind are the w at which (conj(x) w + square - |x|^2)/(w - x) is a root.
    Complex polynomials are held as their two parts. For a square of 0, the image is x.
    """

    def times(f: tuple[Poly, Poly], g: tuple[Poly, Poly]) -> tuple[Poly, Poly]:
        return f[0] * g[0] - f[1] * g[1], f[0] * g[1] + f[1] * g[0]

    above, below = (Z * p + (square - p * p - q * q), Z * -q), (Z - p, Poly.of([-q]))
    image = power = below
    if square:
        image, power = (Poly.of([]), Poly.of([])), (Poly.of([1]), Poly.of([]))
        for c in reversed(root.poly.coefficients()):
            real, imag = times(image, above)
            image, power = (real + power[0] * c, imag + power[1] * c), times(power, below)
    both = root.poly * (image[0] ** 2 + image[1] ** 2)
    return both / both.gcd(both.derivative())
