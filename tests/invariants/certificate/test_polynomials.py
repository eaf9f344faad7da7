from sympy import QQ

from spectralfactor_invariants.certificate.polynomials import (
    degree,
    dot,
    in_z,
    linear,
    mirrored,
    remove,
    shifted,
    transpose,
)
from tests.invariants.certificate.files import poly


def test_degree():
    assert [degree(f) for f in (poly(), poly(0, 3), poly(1, 0, 0))] == [0, 0, 2]


def test_powers_of_z():
    assert shifted(poly(1, 2), 2) == poly(1, 2, 0, 0)
    assert mirrored(poly(1, 2, 0), 3) == poly(2, 1, 0)
    assert mirrored(poly(), 3) == poly()


def test_remove():
    assert remove(poly(3, -6, 3, 0), linear(1, QQ)) == (2, poly(3, 0))
    assert remove(poly(1, 1), linear(1, QQ)) == (0, poly(1, 1))


def test_rows():
    assert dot({0: poly(1, 0), 2: poly(2)}, {0: poly(3), 1: poly(7), 2: poly(4)}, QQ) == poly(3, 8)
    assert transpose([[1, 2]]) == [[1], [2]]


def test_remove_counts_high_powers():
    assert [remove(poly(1, 1) ** k * poly(2, 1), poly(1, 1)) for k in range(9)] == [
        (k, poly(2, 1)) for k in range(9)
    ]


def test_the_change_of_variable():
    assert in_z((poly(1, 0), poly(1))) == (poly(1, -1), poly(1, 1))
    assert in_z((poly(3), poly(-1, 0, 1))) == (poly(3, 6, 3), poly(4, 0))
