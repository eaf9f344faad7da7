"""Determinants and pole degrees, worked out by the checkers themselves."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import Any

from flint import fmpq, fmpq_mat, fmpz_mat

from spectralfactor_invariants.algebra.protocols import Matrix, Poly, Rational


def pivot_minors(rows: Sequence[Sequence[Poly]]) -> list[Poly]:
    """For each order up to the rank, a minor of that order whose degree is the highest, up to its sign.

    This is Bareiss's elimination, with the entry of highest degree as each pivot.
    """
    block, minors = [list(row) for row in rows], list[Poly]()
    while places := [(x.degree, i, j) for i, row in enumerate(block) for j, x in enumerate(row) if x]:
        _, i, j = max(places)
        top = block.pop(i)
        block = [
            [top[j] * x - row[j] * y for k, (x, y) in enumerate(zip(row, top)) if k != j] for row in block
        ]
        if minors:
            block = [[x / minors[-1] for x in row] for row in block]
        minors.append(top[j])
    return minors


def is_determinant(value: Poly, rows: Sequence[Sequence[Poly]]) -> bool:
    """Whether the determinant of a square matrix is `value`, or its negative.

    A large matrix of low degree is quicker to compare at more points than the degree of either side.
    """
    n, degree = len(rows), max(x.degree for row in rows for x in row)
    entries = [[x[k] for row in rows for x in row] for k in range(degree + 1)]
    if n < 4 or degree > 4 * n or not all(isinstance(c, fmpq) for lag in entries for c in lag):
        minors = pivot_minors(rows)
        return len(minors) == n and not (minors[-1] - value and minors[-1] + value)
    table, scale = fmpq_mat(entries).numer_denom()
    count = max(value.degree, sum(max(x.degree for x in row) for row in rows)) + 1
    points = range(-(count // 2), count - count // 2)
    found = [
        fmpz_mat(n, n, (fmpz_mat([[x**k for k in range(degree + 1)]]) * table).entries()).det()
        for x in points
    ]
    stated = [value(x) * scale**n for x in points]
    return found == stated or found == [-y for y in stated]


def determinant(G: Matrix) -> Rational:
    """The determinant of a square matrix, up to its sign."""
    rows, den = G.fraction()
    minors = pivot_minors(rows)
    value: Any = G.of([[minors[-1] if len(minors) == len(rows) else 0]])[0, 0]
    quotient: Rational = value / den ** len(rows)
    return quotient


def leading_minors(rows: Sequence[Sequence[Any]]) -> list[Any]:
    """The leading principal minors of a constant square matrix, as far as the first that is zero."""
    block, minors = rows, list[Any]()
    while block and (not minors or minors[-1]):
        top, below = block[0], minors[-1] if minors else 1
        block = [[(top[0] * x - row[0] * y) / below for x, y in zip(row[1:], top[1:])] for row in block[1:]]
        minors.append(top[0])
    return minors


def degree_at_infinity(G: Matrix) -> int:
    """The highest order that the pole at infinity has in any minor."""
    rows, den = G.fraction()
    if all(x.degree <= den.degree for row in rows for x in row):
        return 0
    return max(minor.degree - order * den.degree for order, minor in enumerate(pivot_minors(rows), start=1))


def mcmillan_degree(G: Matrix) -> int:
    """By the definition, from every minor. The time doubles with each row and each column."""
    height, width = G.shape
    minors = [
        determinant(G.submatrix(rows, columns))
        for order in range(1, min(height, width) + 1)
        for rows in combinations(range(height), order)
        for columns in combinations(range(width), order)
    ]
    return G.of([minors]).fraction()[1].degree + degree_at_infinity(G)
