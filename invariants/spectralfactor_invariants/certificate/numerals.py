"""Exact rational numbers from text, under the limits."""

from __future__ import annotations

import re
from typing import Any, TypeAlias

from flint import fmpq

from spectralfactor_invariants.errors import InputError
from spectralfactor_invariants.limits import current_limits

Rational: TypeAlias = Any  # flint's fmpq

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_UNSIGNED = rf"[0-9]+/[0-9]+|{DECIMAL}"
_REAL = re.compile(rf"([-+]?)({_UNSIGNED})")
_POINT = re.compile(rf"(?:([-+]?(?:{_UNSIGNED}))(?=[-+]|$))?(?:([-+]?(?:{_UNSIGNED}))j)?")
_CHUNK = 600  # Python never refuses to convert this many digits
# Numbers that were computed, such as coordinates and radii, may be this many times as long as the input's.
_GROWTH = 10


def whole(figures: str) -> int:
    """`int`, for a string of digits of any length."""
    if len(figures) <= _CHUNK:
        return int(figures)
    half = len(figures) // 2
    scale: int = 10**half
    return whole(figures[:-half]) * scale + whole(figures[-half:])


def rational(text: str, where: str) -> Rational:
    """A decimal or a fraction."""
    return _with_unit(text, where)[0]


def point(text: str, where: str) -> tuple[Rational, Rational, Rational]:
    """(a, b, slack) for a + bj. The slack is one unit in the last digit of the coarser decimal."""
    match = _POINT.fullmatch(text)
    if not match or not match[0]:
        raise InputError(f"{where}: {brief(text)} is not a point such as 1/2 or 0.3+0.4j")
    real, imag = (_with_unit(part or "0", where) for part in match.groups())
    return real[0], imag[0], max(real[1], imag[1])


def height(x: Rational) -> int:
    """The bits in the longer of the numerator and the denominator."""
    return int(max(abs(x.numerator), x.denominator).bit_length())


def brief(text: str) -> str:
    """The start of a user's text, quoted for a message."""
    return ascii(text[:40]) + "..." * (len(text) > 40)


def _with_unit(text: str, where: str) -> tuple[Rational, Rational]:
    """A number, and one unit in its last digit. That is 0 for a whole number or a fraction."""
    match = _REAL.fullmatch(text.strip())
    if not match:
        raise InputError(f"{where}: {brief(text)} is not a number")
    sign, body = -1 if match[1] == "-" else 1, match[2].lower()
    _require_length(len(body), where)
    if "/" in body:
        above, below = map(whole, body.split("/"))
        if not below:
            raise InputError(f"{where}: division by zero")
        return fmpq(sign * above, below), fmpq(0)
    mantissa, _, exponent = body.partition("e")
    before, _, after = mantissa.partition(".")
    places = whole(exponent.lstrip("+-") or "0")
    _require_length(places, where)
    unit = fmpq(10) ** ((-places if "-" in exponent else places) - len(after))
    return sign * whole(before + after) * unit, fmpq(0) if body.isdigit() else unit


def _require_length(digits: int, where: str) -> None:
    what = f"{where}: a tenth of the length of a number"
    current_limits().require("coefficient_digits", digits // _GROWTH, what)
