import pytest
from flint import fmpq

from spectralfactor.algebra.scaled import Scaled
from spectralfactor_invariants.algebra import predicates
from spectralfactor_invariants.algebra.minors import (
    degree_at_infinity,
    determinant,
    leading_minors,
    mcmillan_degree,
)
from tests.helpers import M, R, S


@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("is_polynomial", "[z, 0]", ["[z, 1/z]"]),
        ("is_laurent", "[z, 1/z]", ["[z, 1/(z - 2)]"]),
        ("is_constant", "[2, 0]", ["[2, z]", "[2, 1/z]"]),
        ("is_diagonal", "[z, 0; 0, 1]", ["[1, 0]", "[1, 1; 0, 1]", "[1, 0; 0, 0]"]),
        ("is_canonic", "[1/z, 0; 0, z]", ["[1, 1; 0, 1]", "2", "[z, 0; 0, 1]", "[1, 0; 0, 1/z]"]),
    ],
)
def test_forms(name, good, bad):
    test = getattr(predicates, name)
    assert test(M(good))
    assert not any(test(M(text)) for text in bad)


def test_monomials():
    found = [predicates.is_monomial(R(text)) for text in ("-2/z^3", "0", "z + 1", "(z - 1)/(z - 2)")]
    assert found == [True, False, False, False]


def test_inverses_need_matching_shapes():
    assert predicates.are_inverse(M("[1, z]"), M("[1; 0]"))
    assert predicates.are_scaled_inverse(S("[1, z]"), S("[1; 0]"))
    for A, B in (("[1; 0]", "[1, z]"), ("[1, z]", "1")):
        assert not predicates.are_inverse(M(A), M(B))
        assert not predicates.are_scaled_inverse(S(A), S(B))


def test_a_factor_must_be_real():
    one, minus = (fmpq(1),), (fmpq(-1),)
    assert predicates.is_gram(Scaled((fmpq(1, 3),), M("z"), one), M("1/3"))
    assert not predicates.is_gram(Scaled(minus, M("1"), one), M("-1"))
    assert not predicates.is_gram(Scaled(one, M("1"), minus), M("1"))
    assert not predicates.is_positive(fmpq(0), M("1"))


def test_a_tall_isometry_is_not_para_unitary():
    assert predicates.is_isometry(S("[3/5; 4*z/5]"))
    assert not predicates.is_para_unitary(S("[3/5; 4*z/5]"))
    assert not predicates.is_para_unitary(S("2"))


def test_determinants():
    assert determinant(M("[1/z, 2, 0; 1, z, 1; z, 0, 3]")) ** 2 == R("(2*z - 3)^2")
    assert determinant(M("[z, z; 1, 1]")) == 0
    rows = M("[2, 1, 1; 1, 3, 0; 4, 0, 5]")(0)
    assert leading_minors(rows) == [2, 5, 13]
    assert leading_minors(M("[1, 1, 1; 1, 1, 0; 1, 0, 0]")(0)) == [1, 0]


@pytest.mark.parametrize(
    ("text", "at_infinity", "degree"),
    [
        ("[1/z, 0; 0, 1/z^2]", 0, 3),
        ("[1, 1/z]", 0, 1),
        ("[z, z^2; 1, z]", 2, 2),
        ("[z, 0; 0, z]", 2, 2),
        ("[z, 0; 0, 1/z^3]", 1, 4),
        ("[z^2/(z - 1), 0, 0; 0, z, 0; 0, 0, 1/(z - 1)]", 2, 4),
    ],
)
def test_degrees(text, at_infinity, degree):
    assert (degree_at_infinity(M(text)), mcmillan_degree(M(text))) == (at_infinity, degree)
