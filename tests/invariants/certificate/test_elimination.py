from sympy import QQ

from spectralfactor_invariants.certificate.elimination import Elimination
from spectralfactor_invariants.certificate.polynomials import dot, remove
from tests.invariants.certificate.files import poly

z, one = poly(1, 0), poly(1)


def eliminated(rows):
    N = {(i, j): x for i, row in enumerate(rows) for j, x in enumerate(row) if x}
    return Elimination(N, range(len(rows)), QQ)


def test_pivots_are_minors():
    pivots = eliminated([[poly(2), z, one], [one, poly(3), z], [z, one, poly(4)]]).generic
    assert [pivot.minor for pivot in pivots] == [poly(2), poly(-1, 6), poly(1, 0, -9, 25)]
    assert all(pivot.on_diagonal for pivot in pivots)


def test_each_column_has_its_exponent_and_no_more():
    N = [[one, one, z], [one, one + z, z], [z, z, z * z + z**5]]
    for transposed in (False, True):
        exponents, columns, kernel = eliminated(N).local(z, transposed)
        assert (exponents, kernel) == ([0, 1, 5], [])
        products = [[dot(dict(enumerate(row)), V, QQ) for row in N] for V in columns]
        assert [min(remove(x, z)[0] for x in column if x) for column in products] == exponents


def test_the_least_valuation_comes_before_the_diagonal():
    elimination = eliminated([[z, one], [z, z * z]])
    assert [(p.on_diagonal, p.minor) for p in elimination.pivots(z)] == [(False, one), (False, z - z**3)]
    assert [(p.on_diagonal, p.minor) for p in elimination.generic] == [(True, z), (True, z**3 - z)]


def test_the_diagonal_comes_before_the_first_row():
    assert eliminated([[poly(), one], [one, z]]).generic[0].minor == z


def test_kernel():
    assert eliminated([[one, z], [z, z * z]]).local(z, False) == ([0], [{0: one}], [{0: -z, 1: one}])
    assert eliminated([[one, z], [z * z, z**3]]).local(z, True)[2] == [{0: -z * z, 1: one}]
    assert eliminated([[poly()]]).local(z, False) == ([], [], [{0: one}])
