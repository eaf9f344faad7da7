"""What users combine a matrix with, and index it by."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any

from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.scalars import exact_number, is_instance, is_number
from spectralfactor.errors import InputError
from spectralfactor.messages import shown


class OutOfRangeError(InputError, IndexError):
    """An index names no row or column."""


def operand(value: Any) -> Rational | list[list[Rational]] | None:
    """One entry, the rows of a constant matrix, or None for a matrix of ours that has its own operators."""
    if isinstance(value, Rational | Poly) or is_number(value):
        return Rational.of(value)
    if is_instance(value, "numpy", "ndarray"):
        value = value.__array__()
        if value.ndim == 0:
            return Rational.of(exact_number(value[()]))
    elif type(value).__module__.startswith("spectralfactor.") and hasattr(value, "__rmatmul__"):
        return None
    elif not isinstance(value, list | tuple):
        raise InputError(f"read {shown(value)} with sf.matrix first, then combine it with another matrix")
    if not len(value) or any(not hasattr(row, "__len__") or len(row) != len(value[0]) for row in value):
        raise InputError("a constant matrix needs rows of one length, as in [[1, 0], [0, 1]]")
    return [[Rational.of(x) for x in row] for row in value]


def chosen(index: Any, length: int, what: str) -> int | Sequence[int]:
    """The positions that an index or a slice picks."""
    try:
        return range(length)[index if isinstance(index, slice) else operator.index(index)]
    except IndexError:
        raise OutOfRangeError(
            f"there is no {what} {index}: the matrix has {length}, counted from 0"
        ) from None
    except (TypeError, ValueError):
        raise InputError(f"a {what} is picked by a whole number or a slice, not {shown(index)}") from None
