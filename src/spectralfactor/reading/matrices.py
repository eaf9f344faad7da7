"""Turn whatever a user passes as a rational matrix into an exact one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.scaled import Scaled
from spectralfactor.errors import NotExactError
from spectralfactor.messages import at
from spectralfactor.problems import bounded
from spectralfactor.problems.system import System
from spectralfactor.reading.expression import parse_matrix
from spectralfactor.reading.symbolic import SympyReader
from spectralfactor.reading.systems import is_system, transfer_matrix
from spectralfactor.reading.values import entry_value, rows_of
from spectralfactor_invariants.limits import current_limits


def to_matrix(value: object, name: str = "phi") -> Matrix:
    """A rational matrix of any shape. A scalar is 1x1 and a flat list is a row. Errors call it `name`."""
    with at(name):
        known = _known_matrix(value)
        if known is not None:
            current_limits().require("size", max(known.shape), "the number of rows or columns")
            return bounded.matrix(known.entries(), known.width) if all(known.shape) else known
        rows, symbols = rows_of(value), SympyReader()

        def entries() -> Iterator[Rational]:
            for i, row in enumerate(rows, 1):
                for j, entry in enumerate(row, 1):
                    with at(f"entry ({i}, {j})"):
                        yield bounded.rational(entry_value(entry, symbols))

        return bounded.matrix(entries(), len(rows[0]))


def _known_matrix(value: Any) -> Matrix | None:
    """The matrix that text, a system or one of our own objects stands for."""
    if isinstance(value, str):
        return parse_matrix(value)
    if isinstance(system := getattr(value, "_system", None), System):  # a `Transfer`
        value = system.computed.exact
        if value is None:
            raise NotExactError("a certified result has no exact matrix; export its coefficients instead")
    if isinstance(value, Scaled):
        return value.expanded()
    if is_system(value):
        return transfer_matrix(value)
    return value if isinstance(value, Matrix) else None
