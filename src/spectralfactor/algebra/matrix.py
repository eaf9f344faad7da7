"""Matrices of rational functions. Constant, polynomial and L-polynomial matrices are special cases."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from numbers import Integral
from typing import Any, overload

from flint import fmpq

from spectralfactor.algebra.field import Field, Scalar, join_all
from spectralfactor.algebra.linear import Rows
from spectralfactor.algebra.operands import chosen, operand
from spectralfactor.algebra.polynomial import ZERO, Poly, lcm_all
from spectralfactor.algebra.rational import Entry, Rational
from spectralfactor.errors import InputError
from spectralfactor_invariants.limits import current_limits


@dataclass(frozen=True, repr=False, eq=False)
class Matrix:
    """An immutable matrix of `Rational`. `width` is kept so that a matrix may have no rows."""

    rows: tuple[tuple[Rational, ...], ...]
    width: int

    __array_ufunc__ = None  # so that numpy leaves `array + matrix` to us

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

    @overload
    def __getitem__(self, index: tuple[int, int]) -> Rational: ...
    @overload
    def __getitem__(self, index: int | slice | tuple[int | slice, int | slice]) -> Any: ...
    def __getitem__(self, index: Any) -> Any:
        """An entry; the entries of a row or a column; or, for slices, a block."""
        try:
            i, j = index
            if type(i) is int and type(j) is int:
                return self.rows[i][j]
        except TypeError:
            i, j = index, slice(None)
        except IndexError:
            pass
        except ValueError:
            raise InputError("a matrix takes two indices, as in phi[0, 1]") from None
        rows, columns = chosen(i, self.shape[0], "row"), chosen(j, self.width, "column")
        if isinstance(rows, int):
            return self.rows[rows][j]
        return (
            tuple(self.rows[k][columns] for k in rows)
            if isinstance(columns, int)
            else self.submatrix(rows, columns)
        )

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

    def __pos__(self) -> Matrix:
        return self

    def __neg__(self) -> Matrix:
        return self * -1

    def __add__(self, other: object) -> Matrix:
        """A number, or a single entry, means that multiple of I."""
        b = _operand(other)
        if b is None:
            return NotImplemented
        if isinstance(b, Rational):
            if not b:
                return self
            b = Matrix.diagonal([b] * self.width)
        if self.shape != b.shape:
            raise InputError(
                f"cannot add shapes {self.shape} and {b.shape}; a number stands for that multiple of I"
            )
        return b._plus(self) if hasattr(b, "model") else self._plus(b)

    def __radd__(self, other: object) -> Matrix:
        return self.__add__(other)

    def __sub__(self, other: object) -> Matrix:
        b = _operand(other)
        return NotImplemented if b is None else self + -b

    def __rsub__(self, other: object) -> Matrix:
        return (-self).__add__(other)

    def __mul__(self, factor: object) -> Matrix:
        b = _operand(factor)
        if b is None:
            return NotImplemented
        if isinstance(b, Rational):
            return self._times(b)
        if (1, 1) not in (self.shape, b.shape):
            raise InputError("* multiplies by a number or a 1x1 matrix; the product of two matrices is @")
        return self._times(b[0, 0]) if b.shape == (1, 1) else b._times(self[0, 0])

    def __rmul__(self, factor: object) -> Matrix:
        return self.__mul__(factor)

    def __truediv__(self, divisor: object) -> Matrix:
        b = _operand(divisor)
        return NotImplemented if b is None else self._times(_reciprocal(b))

    def __rtruediv__(self, other: object) -> Matrix:
        return Matrix.of([[_reciprocal(self)]]).__mul__(other)

    def __pow__(self, exponent: int) -> Matrix:
        if not isinstance(exponent, Integral) or self.shape[0] != self.width:
            raise InputError("a power needs a square matrix and a whole exponent")
        if exponent < 0:
            try:
                return self.inverse() ** -exponent
            except ZeroDivisionError:
                raise InputError("division by zero: the matrix is singular") from None
        degree = max((max(x.num.degree, x.den.degree, 1) for x in self.entries()), default=1)
        current_limits().require("degree", degree * int(exponent), "the degree")
        return reduce(Matrix.__matmul__, [self] * exponent, Matrix.identity(self.width))

    def __matmul__(self, other: Matrix) -> Matrix:
        b = _operand(other)
        if b is None:
            return NotImplemented
        if isinstance(b, Rational):
            raise InputError("@ multiplies two matrices; the product with a number is *")
        if self.width != len(b.rows):
            raise InputError(f"cannot multiply shapes {self.shape} and {b.shape}")
        left, right = ([_Line(line) for line in m.rows] for m in (self, b.T))
        return Matrix.of(([row.dot(column) for column in right] for row in left), b.width)

    def __rmatmul__(self, other: Sequence[Sequence[float]]) -> Matrix:
        b = _operand(other)
        return b @ self if isinstance(b, Matrix) else NotImplemented

    # A matrix that holds a model has its own versions of these three.
    def _depends_on_z(self) -> bool:
        return not all(x.is_constant for x in self.entries())

    def _plus(self, other: Matrix) -> Matrix:
        return Matrix.of(([x + y for x, y in zip(a, b)] for a, b in zip(self.rows, other.rows)), self.width)

    def _times(self, factor: Rational) -> Matrix:
        return self.map(Rational.__neg__ if factor == -1 else factor.__mul__)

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
                pivot if i == k else [x - row[k] * y for x, y in zip(row, pivot)] if row[k] else row
                for i, row in enumerate(rows)
            ]
        return Matrix.of(row[n:] for row in rows)


def _operand(value: object) -> Matrix | Rational | None:
    if isinstance(value, Matrix):
        return value
    found = operand(value)
    return Matrix.of(found) if isinstance(found, list) else found


def _reciprocal(value: Matrix | Rational) -> Rational:
    if isinstance(value, Matrix) and value.shape != (1, 1):
        raise InputError("/ divides by a number or a 1x1 matrix; a larger one has inverse()")
    entry = value[0, 0] if isinstance(value, Matrix) else value
    if not entry:
        raise InputError("division by zero")
    return entry**-1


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
