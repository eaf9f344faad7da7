"""Hold shapes against the limits, before any entry is converted."""

from __future__ import annotations

from collections.abc import Callable, Sequence, Sized
from typing import TypeAlias

from spectralfactor.errors import InputError
from spectralfactor_invariants.limits import current_limits

Bound: TypeAlias = Callable[[int], None]  # refuses a number of rows or columns


def require_size(count: int) -> None:
    current_limits().require("size", count, "the number of rows or columns")


def require_states(count: int) -> None:
    """Whoever raises `size` above `states` raises both."""
    if count > current_limits().size:
        current_limits().require("states", count, "the number of rows or columns")


def require_lags(size: int, last: int) -> None:
    """For matrices of this size at the lags 0 to `last`."""
    require_size(size)
    current_limits().require("order", size * last, f"the size, {size}, times the last lag, {last},")


def require_shape(rows: Sequence[Sized], bound: Bound = require_size) -> None:
    """Refuse rows that are empty, ragged or too many."""
    if not rows or not any(map(len, rows)):
        raise InputError("the matrix has no entries")
    width = len(rows[0])
    bound(max(len(rows), width))
    for i, row in enumerate(rows, 1):
        if len(row) != width:
            raise InputError(f"the matrix is ragged: row {i} has length {len(row)}, and row 1 has {width}")
