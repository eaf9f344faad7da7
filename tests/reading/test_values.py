"""Numbers, lists, arrays and sympy objects become exact matrices."""

from decimal import Decimal
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.sparse
import sympy
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

import spectralfactor as sf
from spectralfactor.reading.expression import parse_matrix
from spectralfactor.reading.matrices import to_matrix
from spectralfactor.reading.values import to_coefficients, to_constants, to_scalar

x, y = sympy.symbols("x y")


@pytest.mark.parametrize(
    "value",
    [
        *(0.1, "0.1", "1/10", Fraction(1, 10), Decimal("0.10"), 0.1 + 0j, fmpq(1, 10), [[0.1]]),
        *(np.float64(0.1), np.float32(0.1), np.float16(0.1), np.complex64(0.1), np.array(0.1, "float32")),
        *(mpmath.mpf("0.1"), sympy.Float(0.1), sympy.Float("0.1", 40), sympy.Rational(1, 10)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_a_tenth_is_a_tenth(value):
    assert to_scalar(value, "x") == fmpq(1, 10)
    assert to_matrix(value) == parse_matrix("1/10")


@given(st.floats(allow_nan=False, allow_infinity=False, allow_subnormal=False))
def test_a_float_means_its_shortest_decimal(value):
    assert to_scalar(value, "x") == fmpq(*Fraction(repr(value)).as_integer_ratio())
    from_sympy = to_scalar(sympy.Float(value), "x")
    assert int(from_sympy.p) / int(from_sympy.q) == value


ROWS = [[1, 0.1], [-3, 0]]


@pytest.mark.parametrize(
    "value",
    [
        *(ROWS, [[], ["1", "1e-1"], [], ("-3", 0)], "[1 0.1; -3 0]", [np.array(row) for row in ROWS]),
        *(np.array(ROWS, kind) for kind in (float, "float32", ">f8", complex, object, str)),
        *(np.ma.array(ROWS), scipy.sparse.csr_matrix(ROWS), scipy.sparse.csr_matrix(ROWS).todense()),
        *(sympy.Matrix(ROWS), sympy.ImmutableMatrix(ROWS), sympy.Array(ROWS), mpmath.matrix(ROWS)),
    ],
    ids=lambda value: type(value).__name__,
)
def test_containers(value):
    assert to_matrix(value) == parse_matrix("[1, 1/10; -3, 0]")
    assert to_constants(value, "A") == [[1, fmpq(1, 10)], [-3, 0]]


@pytest.mark.parametrize("value", [[1, 2], [[1, 2]], [[1], [2]], "[1, 2]", "[1; 2]", np.array([[1], [2]])])
def test_coefficients_lie_in_a_row_or_a_column(value):
    assert to_coefficients(value, "b") == [1, 2]


def test_entries_as_coefficients_descend():
    entry = {"NUM": ["2.5", 1], "den": [1, 0, 0], "num_radius": ["0", "0"]}
    assert to_matrix([[entry, {"num": 3}]]) == parse_matrix("[2.5/z + 1/z^2, 3]")


def test_an_exact_factor_is_a_matrix_and_a_certified_one_is_not():
    phi = sf.matrix("2z + 6 + 2/z")
    assert sf.from_factor(sf.factorize(phi).W) == phi
    with pytest.raises(sf.NotExactError):
        sf.matrix(sf.factorize(phi, method="certified").W)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ((x + 2) ** 3 / (x - sympy.Rational(1, 3)) + 0.25 / x, "(z+2)^3/(z-1/3) + 1/(4z)"),
        (sympy.Poly(y**2 + 3, y), "z^2 + 3"),
        (sympy.sqrt(2 + sympy.sqrt(3)) * x, "sqrt(2 + sqrt(3))z"),
        (sympy.cbrt(4), "rootof(1, 0, 0, -4, 0)"),
        (sympy.CRootOf(3 * y**3 - 9 * y + 1, 1) * x, "rootof(3, 0, -9, 1, 1)z"),
        (sympy.GoldenRatio, "(1 + sqrt(5))/2"),
        (sympy.AlgebraicNumber(sympy.sqrt(2), [1, 1]), "1 + sqrt(2)"),
        (sympy.cos(3 * sympy.pi / 7), "rootof(8, -4, -4, 1, 1)"),
        (sympy.Integer(10) ** 5000, "1e5000"),
    ],
    ids=range(9),
)
def test_sympy(value, text):
    assert to_matrix(value) == parse_matrix(text)


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ([[1, 2], [3]], "ragged: row 2"),
        ([[1, 2], 3], "ragged: row 2"),
        ([], "no entries"),
        ([[1, float("nan")]], r"G: entry \(1, 2\): NaN"),
        (np.array([[1], [np.inf]]), r"entry \(2, 1\): inf is not a finite"),
        (Decimal("NaN"), "NaN"),
        (mpmath.inf, "not a finite"),
        ([[1j]], "complex"),
        ([[True]], "not a number"),
        ([[None]], "value is missing"),
        (b"z", "type bytes"),
        ({1, 2}, "type set"),
        (np.ones((2, 2, 2)), "from_lags"),
        (np.ma.array([1, 2], mask=[0, 1]), "masked"),
        ([["1", "z + (2"]], r"entry \(1, 2\): position 5"),
        ([[{"num": [1], "den": [0]}]], "division by zero"),
        ([[{"num": [1], "denom": [2]}]], 'did you mean "den"'),
        (sympy.Matrix([[x, y]]), r"entry \(1, 2\): there is a second variable"),
        (x + sympy.I, "complex"),
        (sympy.CRootOf(x**3 - 2, 1), "complex"),
        (sympy.pi * x, "Pi is not"),
        (sympy.sin(x), "sin is not"),
        (sympy.sqrt(x), "whole powers"),
        (sympy.Identity(2), "as_explicit"),
        (sympy.zoo, "not a finite"),
    ],
)
def test_refusals(value, message):
    with pytest.raises(sf.InputError, match=message):
        to_matrix(value, "G")


def test_a_list_that_holds_itself_is_refused():
    loop = []
    loop.append(loop)
    entry = {}
    entry["num"] = [entry]
    for value in (loop, entry):
        with pytest.raises(sf.InputError):
            to_matrix(value)


@pytest.mark.parametrize(
    ("value", "limit"),
    [
        (np.broadcast_to(1.0, (10**6, 10**6)), "size"),
        ([[1] * 129], "size"),
        (sympy.SparseMatrix(10**4, 10**4, {}), "size"),
        (x**10**9, "degree"),
        (10**30_000, "coefficient_digits"),
        (Decimal("1e999999999"), "coefficient_digits"),
        (mpmath.mpf("1e999999999"), "coefficient_digits"),
        (sympy.cos(sympy.pi / 10_007), "field_degree"),
    ],
    ids=range(8),
)
def test_limits(value, limit):
    with pytest.raises(sf.LimitError, match=f"{limit}="):
        to_matrix(value)


def test_a_deep_sympy_tree_needs_only_a_raised_limit():
    horner = sympy.Integer(1)
    for _ in range(1500):
        horner = sympy.Add(sympy.Mul(horner, x, evaluate=False), 1, evaluate=False)
    with pytest.raises(sf.LimitError, match="nesting"):
        sf.matrix(horner)
    assert sf.matrix(horner, limits=sf.Limits(nesting=1500)) == parse_matrix("(z^1501 - 1)/(z - 1)")
