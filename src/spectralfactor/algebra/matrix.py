"""Matrices of rational functions. Constant, polynomial and L-polynomial matrices are special cases."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from spectralfactor.algebra.field import Field, Scalar, join_all
from spectralfactor.algebra.linear import Rows
from spectralfactor.algebra.polynomial import ZERO, Poly, lcm_all
from spectralfactor.algebra.rational import Entry, Rational


@dataclass(frozen=True, repr=False, eq=False)
class Matrix:
    """An immutable matrix of `Rational`. `width` is kept so that a matrix may have no rows."""

    rows: tuple[tuple[Rational, ...], ...]
    width: int

    @staticmethod
    def of(rows: Iterable[Iterable[Entry]], width: int = 0) -> Matrix:
        built = tuple(tuple(map(Rational.of, row)) for row in rows)
        return Matrix(built, len(built[0]) if built else width)

    @staticmethod
    def diagonal(entries: Sequence[Entry]) -> Matrix:
        return Matrix.of([x if i == j else 0 for j in range(len(entries))] for i, x in enumerate(entries))

    @staticmethod
    def identity(n: int) -> Matrix:
        return Matrix.diagonal([1] * n)

    @staticmethod
    def zero(height: int, width: int) -> Matrix:
        return Matrix.of([[0] * width] * height, width)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.rows), self.width

    @property
    def field(self) -> Field:
        return join_all(x.field for x in self.entries())

    @property
    def T(self) -> Matrix:
        return Matrix(tuple(tuple(row[j] for row in self.rows) for j in range(self.width)), len(self.rows))

    def __getitem__(self, index: tuple[int, int]) -> Rational:
        return self.rows[index[0]][index[1]]

    def entries(self) -> Iterator[Rational]:
        return (x for row in self.rows for x in row)

    def diagonal_entries(self) -> list[Rational]:
        return [self[i, i] for i in range(min(self.shape))]

    def submatrix(self, rows: Iterable[int], columns: Sequence[int]) -> Matrix:
        return Matrix.of(([self[i, j] for j in columns] for i in rows), len(columns))

    def map(self, function: Callable[[Rational], Entry]) -> Matrix:
        return Matrix.of((map(function, row) for row in self.rows), self.width)

    def star(self) -> Matrix:
        """G*(z): G(1/z), transposed."""
        return self.map(Rational.star).T

    def fraction(self) -> tuple[list[list[Poly]], Poly]:
        """(N, d) with G = N/d, where d is the least common denominator."""
        den = lcm_all(x.den for x in self.entries())
        return [[x.num * (den / x.den) for x in row] for row in self.rows], den

    def __call__(self, x: Scalar | int) -> Rows:
        return [[entry(x) for entry in row] for row in self.rows]

    def at_infinity(self) -> Rows:
        """The value at infinity of a proper matrix."""
        return [[x.num.leading if x and x.max_degree == 0 else fmpq(0) for x in row] for row in self.rows]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Matrix):
            return NotImplemented
        return self.shape == other.shape and self.rows == other.rows

    def __repr__(self) -> str:
        return "[" + "; ".join(", ".join(map(repr, row)) for row in self.rows) + "]"

    def __neg__(self) -> Matrix:
        return self.map(Rational.__neg__)

    def __add__(self, other: Matrix) -> Matrix:
        pairs = zip(self.rows, other.rows, strict=True)
        return Matrix.of(([x + y for x, y in zip(a, b, strict=True)] for a, b in pairs), self.width)

    def __sub__(self, other: Matrix) -> Matrix:
        return self + -other

    def __mul__(self, factor: Entry) -> Matrix:
        return self.map(lambda x: x * factor)

    def __matmul__(self, other: Matrix) -> Matrix:
        if not isinstance(other, Matrix):
            return NotImplemented
        if self.width != len(other.rows):
            raise ValueError(f"cannot multiply shapes {self.shape} and {other.shape}")
        left, right = ([_Line(line) for line in m.rows] for m in (self, other.T))
        return Matrix.of(([row.dot(column) for column in right] for row in left), other.width)

    def inverse(self) -> Matrix:
        """The inverse of a square matrix. Raises ZeroDivisionError if it is singular."""
        n = self.width
        rows = [[*row, *unit] for row, unit in zip(self.rows, Matrix.identity(n).rows, strict=True)]
        for k in range(n):
            i = next((i for i in range(k, n) if rows[i][k]), k)
            rows[i], rows[k] = rows[k], rows[i]
            scale = rows[k][k] ** -1
            pivot = [x * scale for x in rows[k]]
            rows = [
                pivot if i == k else [x - row[k] * y for x, y in zip(row, pivot)]
                for i, row in enumerate(rows)
            ]
        return Matrix.of(row[n:] for row in rows)


class _Line:
    """A row or a column in a product."""

    def __init__(self, entries: tuple[Rational, ...]) -> None:
        self.entries = entries
        self.support = {k for k, x in enumerate(entries) if x}

    @cached_property
    def fraction(self) -> tuple[list[list[Poly]], Poly]:
        return Matrix((self.entries,), len(self.entries)).fraction()

    def dot(self, other: _Line) -> Entry:
        """A sum goes over one denominator first, so that it is reduced only once."""
        shared = self.support & other.support
        if len(shared) > 1:
            ((a,), below_a), ((b,), below_b) = self.fraction, other.fraction
            return Rational.of(inner(a, b), below_a * below_b)
        return next((self.entries[k] * other.entries[k] for k in shared), 0)


def inner(a: Iterable[Poly], b: Iterable[Poly]) -> Poly:
    """The sum of the products."""
    return sum((x * y for x, y in zip(a, b, strict=True) if x and y), ZERO)
