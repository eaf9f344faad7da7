"""How a candidate's lists are nested, seen without converting any entry."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from spectralfactor.errors import InputError
from spectralfactor.reading.shapes import shape_of
from spectralfactor.reading.values import items

_MANY = 10_000


def each(value: object) -> Sequence[object]:
    """The items of a list. Anything else is the only item."""
    found = None if isinstance(value, str) else items(value)
    return [value] if found is None else found


def depth(value: object) -> int:
    """How deeply the first item is nested, up to 5."""
    found = 0
    while found < 5 and not isinstance(value, str) and (inner := items(value)):
        found, value = found + 1, inner[0]
    return found


def require_plausible(value: object, width: int) -> None:
    """Refuse an array with far more entries than a factor of Phi has. Its longest axis may be time."""
    shape = _shape(value)
    total = math.prod(shape)
    if total > _MANY and total // max(shape) > max(4 * width * width, 64):
        raise InputError(
            f"it is a {'x'.join(map(str, shape))} array, which is far too large for a factor of a "
            f"{width}x{width} Phi"
        )


def _shape(value: Any) -> tuple[int, ...]:
    """The numerator of a first entry counts as a further axis."""
    shape, first = shape_of(value), value
    for _ in shape:
        first = first[0] if isinstance(first, list | tuple) and first else first
    return shape + shape_of(first.get("num")) if isinstance(first, Mapping) else shape
