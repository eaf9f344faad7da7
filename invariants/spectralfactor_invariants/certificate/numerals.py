"""Exact rational numbers from text, under the limits."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import Any, TypeAlias

from flint import fmpq

from spectralfactor_invariants.errors import InputError
from spectralfactor_invariants.limits import current_limits

Rational: TypeAlias = Any  # flint's fmpq

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_UNSIGNED = rf"[0-9]+/[0-9]+|{DECIMAL}"
_REAL = re.compile(
    r"(?:(-)|\+)?(?:([0-9]+)/([0-9]+)|(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE](?:(-)|\+)?([0-9]+))?)"
)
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
    return _read(text, where)[0]


def point(text: str, where: str) -> tuple[Rational, Rational, Rational]:
    """(a, b, slack) for a + bj. The slack is one unit in the last digit of the coarser decimal."""
    match = _POINT.fullmatch(text)
    if not match or not match[0]:
        raise InputError(f"{where}: {brief(text)} is not a point such as 1/2 or 0.3+0.4j")
    real, imag = (_read(part or "0", where) for part in match.groups())
    units = [_ten(power) for _, power in (real, imag) if power is not None]
    return real[0], imag[0], max(units, default=fmpq(0))


def height(x: Rational) -> int:
    """The bits in the longer of the numerator and the denominator."""
    return int(max(x.numerator.bit_length(), x.denominator.bit_length()))


def brief(text: str) -> str:
    """The start of a user's text, quoted for a message."""
    return ascii(text[:40]) + "..." * (len(text) > 40)


def _read(text: str, where: str) -> tuple[Rational, int | None]:
    """A number, and the power of ten of its last digit. A whole number or a fraction has none."""
    match = _REAL.fullmatch(text.strip())
    if not match:
        raise InputError(f"{where}: {brief(text)} is not a number")
    minus, above, below, before, after, down, exponent = match.groups()
    places, sign = whole(exponent) if exponent else 0, -1 if minus else 1
    length, limits = max(match.end() - match.start(2 if above else 4), places) // _GROWTH, current_limits()
    if length > limits.coefficient_digits:  # spares the message for each number of a large file
        limits.require("coefficient_digits", length, f"{where}: a tenth of the length of a number")
    if above:
        if not whole(below):
            raise InputError(f"{where}: division by zero")
        return fmpq(sign * whole(above), whole(below)), None
    if after is None and exponent is None:
        return fmpq(sign * whole(before)), None
    power = (-places if down else places) - len(after or "")
    return sign * whole(before + (after or "")) * _ten(power), power


@lru_cache(maxsize=256)
def _ten(power: int) -> Rational:
    return fmpq(10) ** power
