"""Local Smith forms of a polynomial matrix N, by fraction-free column operations.

The operations are also applied to an identity matrix, kept below N. If each pivot has the least valuation
at a point, they are invertible there. They then give columns V_j and exponents e_j such that a rational
row lies in the local row module of N just when it kills N's kernel and its product with V_j has
valuation at least e_j.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, TypeAlias

from spectralfactor_invariants.certificate.polynomials import (
    Column,
    Polynomial,
    cleared,
    polynomial,
    remove,
    restored,
)
from spectralfactor_invariants.progress import report

_Path: TypeAlias = tuple[tuple[int, int], ...]  # the row and column of each pivot so far
_Columns: TypeAlias = dict[int, dict[int, Any]]  # non-zero entries; row i of the identity is row ~i


@dataclass(frozen=True)
class Pivot:
    """Pivot number k. `minor` is that of N on the first k pivots' rows and columns, up to a factor c > 0."""

    on_diagonal: bool
    minor: Polynomial


class Elimination:
    """N is given by its non-zero entries, on the rows and columns `indices`.

    Different points mostly choose the same pivots, so each step is kept for the next.
    """

    def __init__(self, N: Mapping[tuple[int, int], Polynomial], indices: Sequence[int], domain: Any) -> None:
        self._N, self.indices, self._domain = N, indices, domain
        self._one = cleared([polynomial([1], domain)])[0]
        columns: _Columns = {j: {~j: self._one} for j in indices}
        for (i, j), x in zip(N, cleared(list(N.values()))):
            columns[j][i] = x
        self._after: dict[_Path, _Columns] = {(): columns}

    @cached_property
    def generic(self) -> list[Pivot]:
        """The pivots that stay on the diagonal for as long as they can."""
        return self.pivots(None)

    def pivots(self, divisor: Polynomial | None) -> list[Pivot]:
        """Each has as few factors `divisor` as possible. Among those, one on the diagonal is preferred."""
        path, _ = self._run(divisor and cleared([divisor])[0])
        return [
            Pivot(i == j, restored(self._after[path[:k]][j][i], self._domain))
            for k, (i, j) in enumerate(path)
        ]

    def local(self, divisor: Polynomial, transposed: bool) -> tuple[list[int], list[Column], list[Column]]:
        """The e_j, the V_j and the kernel, for a divisor at all of whose roots they are the same."""
        [prime] = cleared([divisor])
        path, orders = self._run(prime)
        exponents = [b - a for a, b in pairwise(orders)]
        if exponents == exponents[:1] * len(self.indices) != []:  # any basis serves
            return exponents, [{j: polynomial([1], self._domain)} for j in self.indices], []
        if transposed:
            return self._transposed.local(divisor, False)

        def below(column: dict[int, Any], order: int) -> Column:
            common = prime**order
            return {~i: restored(x // common, self._domain) for i, x in column.items() if i < 0}

        columns = [below(self._after[path[:k]][j], orders[k]) for k, (_, j) in enumerate(path)]
        return exponents, columns, [below(column, orders[-1]) for column in self._after[path].values()]

    @cached_property
    def _transposed(self) -> Elimination:
        return Elimination({(j, i): x for (i, j), x in self._N.items()}, self.indices, self._domain)

    def _run(self, divisor: Any) -> tuple[_Path, list[int]]:
        """The pivots, and the valuations of the minors from that of size 0."""
        path: _Path = ()
        orders, previous, least = [0], self._one, 0
        while choice := _least(self._after[path], divisor, least):
            order, i, j = choice
            columns, path = self._after[path], (*path, (i, j))
            if path not in self._after:
                report(f"eliminating column {len(path)} of {len(self.indices)}")
                others = ((k, column) for k, column in columns.items() if k != j)
                self._after[path] = {k: _cleared_by(column, columns[j], i, previous) for k, column in others}
            previous, least = columns[j][i], 2 * order - orders[-1]  # the e_j never fall
            orders.append(order)
        return path, orders


def _least(columns: _Columns, divisor: Any, bound: int) -> tuple[int, int, int] | None:
    """The valuation, row and column of the next pivot. None can be below `bound`, so one at it will do."""
    best = None
    diagonal = ((j, j) for j, column in columns.items() if j in column)
    others = ((i, j) for j, column in columns.items() for i in column if 0 <= i != j)
    for places in (diagonal, others):
        for i, j in places:
            order = remove(columns[j][i], divisor)[0] if divisor else 0
            if order <= bound:
                return order, i, j
            if best is None or order < best[0]:
                best = order, i, j
    return best


def _cleared_by(column: dict[int, Any], chosen: dict[int, Any], row: int, previous: Any) -> dict[int, Any]:
    """Bareiss's step: the division by the previous pivot is exact."""
    found = {i: chosen[row] * x for i, x in column.items()}
    if row in column:
        weight = -column[row]
        for i, y in chosen.items():
            found[i] = found[i] + weight * y if i in found else weight * y
    return {i: x // previous for i, x in found.items() if x}
