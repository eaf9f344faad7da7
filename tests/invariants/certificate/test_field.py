from itertools import product

import pytest
from sympy import QQ

from spectralfactor_invariants.certificate.balls import bounds, decide
from spectralfactor_invariants.certificate.field import real_roots
from spectralfactor_invariants.certificate.report import Refuted
from tests.invariants.certificate.files import field, poly


def enclosed(K, x, bits):
    return decide(lambda bits: K.enclose(x, bits), "x", bits)


@pytest.mark.parametrize(
    ("modulus", "root", "reason"),
    [
        ([0, 1, 1], 0, "degree below 2"),
        ([1, 0, -4], 0, "reducible"),
        ([1, 0, -4, 0, 4], 0, "reducible"),
        ([1, 0, 1], 0, "no real root"),
        ([1, 0, -2], 2, "no real root"),
        ([1, 0, -2], -1, "no real root"),
    ],
)
def test_what_is_no_real_field(modulus, root, reason):
    with pytest.raises(Refuted, match=reason):
        field(modulus, root)


@pytest.mark.parametrize(("root", "sign"), [(0, -1), (1, 1)])
def test_signs_follow_the_embedding(root, sign):
    K = field([3, 0, -6], root)
    t = K.element([QQ(1), QQ(0)])
    assert [K.sign(x) for x in (t, t - 2, t * t - 2, t + 2)] == [sign, -1, 0, 1]
    assert K.sign((sign * t - 1) ** 301) == 1
    assert K.sign((1 - sign * t) ** 301) == -1


def test_coordinates():
    K = field([1, 0, -2], 1)
    assert K.coordinates(K.element([QQ(0), QQ(3)])) == [3]
    assert K.coordinates(K.domain.zero) == [0]
    for owner, coordinates in [(K, [1, 0, 0]), (field(), [1, 0])]:
        with pytest.raises(Refuted, match="more coordinates"):
            owner.element(coordinates)


def test_enclosures_keep_their_accuracy_under_cancellation():
    K = field([1, 0, -2], 1)
    small = K.element([QQ(1), QQ(-1)]) ** 60
    (low, high), (a, b) = (bounds(enclosed(K, x, 256)) for x in (small, K.domain.one / small))
    assert low * a < 1 < high * b
    assert 0 < (high - low) * 2**223 < low
    assert bounds(enclosed(K, K.domain.zero, 256)) == (0, 0)


@pytest.mark.parametrize(
    "modulus",
    [[1, 0, 0, 0, 0, 0, 0, -(10**9) + 1], [10**30, 0, 0, -2], [1, 0, 0, 0, 0, -200, 40, -2], [1, 0, -3, 1]],
)
def test_the_generator_is_the_numbered_root(modulus):
    f = poly(*modulus)
    for root, (a, b) in enumerate(real_roots(f)):
        K = field(modulus, root)
        low, high = bounds(enclosed(K, K.element([QQ(1), QQ(0)]), 512))
        assert a < low < high < b
        assert f.eval(low) * f.eval(high) < 0
        assert (high - low) * 2**500 < abs(low)


def test_which_root_a_number_is():
    K, f = field([1, 0, -2], 1), poly(1, 0, -2) ** 2 * poly(1, -1)
    t = K.element([QQ(1), QQ(0)])
    for k, x in enumerate([-t, K.domain.one, t]):
        assert [K.is_root(x, f, isolating) for isolating in real_roots(f)] == [i == k for i in range(3)]
    assert not K.is_root(t + QQ(1, 1000), f, real_roots(f)[2])


def test_the_rationals_are_generated_by_zero():
    Q = field()
    assert [x for x in (-1, 0, 1) if Q.is_root(QQ(x), Q.modulus, Q.isolating)] == [0]


@pytest.mark.parametrize(
    "modulus", [[1, 0, -2], [100, 0, -3], [1, 0, -3, 1], [50, -7, 0, 0, 1, -1], [1, -20, 0, 1]]
)
def test_the_generators_enclosure_holds_a_root(modulus):
    for root, bits in product(range(len(real_roots(poly(*modulus)))), range(1, 40)):
        K = field(modulus, root)
        K._generator(bits)
        low, high = K._narrow
        assert poly(*modulus).eval(low) * poly(*modulus).eval(high) < 0
