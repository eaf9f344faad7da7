"""The exact transfer matrix of a state-space or ARMA model.

Both are a known denominator and a power series in 1/z. Their product, cut short, is the numerator,
so no matrix of rational functions is inverted.
"""

from __future__ import annotations

from collections.abc import Sequence

from flint import fmpq, fmpq_mat

from spectralfactor.algebra.field import Scalar, height_bits
from spectralfactor.algebra.linear import Rows, dot, identity, transpose
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Poly, Z
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.structure import Structure
from spectralfactor.errors import InputError
from spectralfactor.messages import at
from spectralfactor.problems import bounded
from spectralfactor.reading.values import items, series, to_constants


def shape(rows: Rows) -> tuple[int, int]:
    return len(rows), len(rows[0])


def fitted(value: object, name: str, height: int | None, width: int | None) -> Rows:
    """A constant matrix of this shape, where None is any. A flat list is a row or a column, as fits."""
    rows = to_constants(value, name)
    outer = items(value)
    if outer and items(outer[0]) is None and (height not in (None, 1) or width == 1):
        rows = transpose(rows)
    m, n = shape(rows)
    if rows == [[0]] and height and width:
        return [[fmpq(0)] * width] * height
    if (height or m, width or n) != (m, n):
        raise InputError(f"{name} is {m}x{n}, and must be {height or m}x{width or n} to fit the rest")
    return rows


def square(value: object, name: str) -> Rows:
    rows = to_constants(value, name)
    if len(rows) != len(rows[0]):
        raise InputError(f"{name} must be square, and is {len(rows)}x{len(rows[0])}")
    return rows


def coefficient_matrices(value: object, name: str) -> list[Rows]:
    """Matrices of one shape, from lag 0 on. Numbers are 1x1."""
    with at(name):
        listed = series(value)
    matrices = [to_constants(item, f"{name}[{k}]") for k, item in enumerate(listed)]
    if not matrices:
        raise InputError(f"{name} is empty")
    for k, matrix in enumerate(matrices):
        if shape(matrix) != shape(matrices[0]):
            sizes = "{}x{}, and {}[0] is {}x{}".format(*shape(matrix), name, *shape(matrices[0]))
            raise InputError(f"{name}[{k}] is {sizes}")
    return matrices


def state_space(A: object, B: object, C: object, D: object = None) -> Matrix:
    """D + C (zI - A)^-1 B. A model with no states is its D."""
    if (listed := items(A)) is not None and not listed and D is not None:
        return Matrix.of(to_constants(D, "D"))
    a = square(A, "A")
    b, c = fitted(B, "B", len(a), None), fitted(C, "C", None, len(a))
    terms = [fitted(0 if D is None else D, "D", len(c), len(b[0]))]
    den = _characteristic(a)
    for _ in a:
        terms.append(_product(c, b))
        b = _product(a, b)
    return _from_series(terms, den)


def arma(ar: Sequence[Rows], ma: Sequence[Rows]) -> Matrix:
    """(I + ar[1]/z + ...)^-1 (ma[0] + ma[1]/z + ...), where ar[0] is I."""
    n, p = len(ar[0]), len(ar) - 1
    if p == 0 or n == 1:
        den = bounded.polynomial([a[0][0] for a in ar])
        return bounded.matrix(
            (Rational.of(x, den).star() for row in _polynomials(ma) for x in row), len(ma[0][0])
        )
    bounded.require_degree(n * p)
    polynomials = _polynomials(ar)
    bounded.require_bits(sum(max(x.height_bits for x in row) for row in polynomials))
    den = Structure(Matrix.of(polynomials)).determinant().num
    # With the -ar[k] side by side and the terms so far stacked, one product gives the next term.
    feedback = [[-x for a in ar[1:] for x in a[i]] for i in range(n)]
    zero: Rows = [[fmpq(0)] * len(ma[0][0])] * n
    terms = [zero] * p
    for k in range((n - 1) * p + len(ma)):
        past = _product(feedback, [row for term in terms[: -p - 1 : -1] for row in term])
        terms.append([[x + y for x, y in zip(*rows)] for rows in zip(past, ma[k] if k < len(ma) else zero)])
    return _from_series(terms[p:], den)


def _polynomials(ascending: Sequence[Rows]) -> list[list[Poly]]:
    return [[bounded.polynomial(entry) for entry in zip(*rows)] for rows in zip(*ascending)]


def _from_series(terms: Sequence[Rows], den: Poly) -> Matrix:
    """The sum of terms[k] x^k at x = 1/z, if that times den(x) has no more terms than are given."""

    def entry(start: Poly) -> Rational:
        full, count = start * den, len(terms)
        return Rational.of(full - full.shift(-count).shift(count), den).star()

    return bounded.matrix((entry(x) for row in _polynomials(terms) for x in row), len(terms[0][0]))


def _characteristic(a: Rows) -> Poly:
    """det(I - x a)."""
    bounded.require_degree(len(a))
    bounded.require_bits(sum(bounded.polynomial(row).height_bits for row in a))
    if (quick := _over_q(a)) is not None:
        return Poly(quick.charpoly()).reverse()
    return Structure(Matrix.of(identity(len(a))) - Matrix.of(a) * Z).determinant().num


def _product(a: Rows, b: Rows) -> Rows:
    left, right = _over_q(a), _over_q(b)
    if left is None or right is None:
        rows: Rows = [[dot(row, column) for column in zip(*b)] for row in a]
    else:
        rows = [list(row) for row in (left * right).tolist()]
    bounded.require_bits(max(height_bits(x) for row in rows for x in row))
    return rows


def _over_q(a: Sequence[Sequence[Scalar]]) -> fmpq_mat | None:
    rational = [[x for x in row if isinstance(x, fmpq)] for row in a]
    return fmpq_mat(rational) if all(len(row) == len(a[0]) for row in rational) else None
