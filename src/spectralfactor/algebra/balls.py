"""Balls as decimal strings and as mpmath numbers. Nothing here touches mpmath's precision."""

from __future__ import annotations

from typing import Any

from flint import acb, arb, fmpq, fmpz

from spectralfactor_invariants.precision import working_precision


def decimal(x: arb, digits: int) -> tuple[str, str]:
    """(value, radius): at most `digits` significant digits, and a proved bound on their error.

    Digits that the ball does not support are left off, and a ball that holds zero gives "0".
    """
    if x.contains(0):
        return "0", _upper(x.abs_upper().fmpq())
    middle, radius = x.mid().fmpq(), x.rad().fmpq()
    place = _decade(abs(middle)) - digits + 1
    if radius:
        place = min(max(place, _decade(radius) + 2), _decade(abs(middle)))
    unit = fmpq(10) ** place
    whole = (middle / unit + fmpq(1, 2)).floor()
    return _text(whole, place), _upper(abs(whole * unit - middle) + radius)


def _decade(x: fmpq) -> int:
    """The k with 10^k <= x < 10^(k + 1)."""
    k = (x.p.bit_length() - x.q.bit_length() - 1) * 30103 // 100000 - 1
    while fmpq(10) ** (k + 1) <= x:
        k += 1
    while fmpq(10) ** k > x:
        k -= 1
    return k


def _upper(x: fmpq) -> str:
    """Rounded up to two digits."""
    if not x:
        return "0"
    place = _decade(x) - 1
    return _text((x / fmpq(10) ** place).ceil(), place)


def _text(whole: fmpz, place: int) -> str:
    """whole * 10^place."""
    figures = str(abs(whole))
    point = len(figures) + place
    figures, sign = figures.rstrip("0"), "-" if whole < 0 else ""
    if not -5 < point <= 21:
        return f"{sign}{figures[0]}{'.' * (len(figures) > 1)}{figures[1:]}e{point - 1}"
    if point <= 0:
        return f"{sign}0.{'0' * -point}{figures}"
    return f"{sign}{figures[:point].ljust(point, '0')}{'.' * (len(figures) > point)}{figures[point:]}"


def to_mpmath(x: acb, bits: int) -> Any:
    """The middle of a ball, rounded to `bits`: an mpf if the ball is real, else an mpc."""
    from mpmath import libmp, mp

    with working_precision(bits):
        parts = [(0, 0) if part.contains(0) else (+part).mid().man_exp() for part in (x.real, x.imag)]
    real, imag = (libmp.from_man_exp(int(mantissa), int(exponent)) for mantissa, exponent in parts)
    return mp.make_mpf(real) if x.imag.is_zero() else mp.make_mpc((real, imag))
