import flint
import pytest
from flint import acb, arb, arb_mat, arb_poly, fmpq

from spectralfactor_invariants.certificate.balls import (
    Imprecise,
    Rectangles,
    bounds,
    cholesky,
    decide,
    evaluator,
    nonzero,
    solve,
    spread_product,
    square_around,
)
from spectralfactor_invariants.errors import UndecidedError
from spectralfactor_invariants.limits import Limits, applied


def test_precision_doubles_up_to_the_cap():
    tried = []

    def attempt(bits):
        tried.append(flint.ctx.prec)
        raise Imprecise

    for cap, rungs in [(1000, [256, 512, 1000]), (512, [256, 512]), (64, [64])]:
        tried.clear()
        with applied(Limits(precision_bits=cap)), pytest.raises(UndecidedError, match=f"it needs .*={cap}"):
            decide(attempt, "it")
        assert tried == rungs
    assert decide(lambda bits: bits, "it", 77) == 77
    assert flint.ctx.prec == 53


def test_bounds_are_exact():
    low, high = bounds(arb(fmpq(-1, 3)))
    assert low < fmpq(-1, 3) < high < low + fmpq(1, 2**50)
    assert bounds(arb(0.75)) == (fmpq(3, 4), fmpq(3, 4))
    with pytest.raises(Imprecise):
        bounds(1 / arb(0, 1))


def test_nonzero():
    assert nonzero(acb(arb(0, 1), 1)).imag == 1
    with pytest.raises(Imprecise):
        nonzero(arb(1, 1))


def test_a_tall_system_with_two_right_sides():
    A, X = (
        arb_mat([[0, 0, 0], [0, 2, 2], [1, 1, 1], [2, 2, 2], [0, 0, 4]]),
        arb_mat([[1, -1], [2, -1], [3, 2]]),
    )
    found = solve(A, A * X)
    assert found.contains(X)
    assert all(x.rad() < 1e-10 for x in found.entries())


def test_a_system_that_may_be_singular_proves_nothing():
    with pytest.raises(Imprecise):
        solve(arb_mat([[1, 1], [1, arb(1.5, 1)]]), arb_mat([[2], [2]]))


def test_a_long_polynomial_keeps_its_bits():
    x = acb(fmpq(1, 4)).exp_pi_i()
    value = evaluator(arb_poly([1] * 401))(x)
    assert value.contains(1)
    assert value.rad() < 0.01


def test_many_factors_keep_their_bits():
    product = spread_product([arb_poly([1, -2 * arb(fmpq(2 * k + 1, 128)).cos_pi(), 1]) for k in range(64)])
    assert all(c.contains(int(k % 128 == 0)) for k, c in enumerate(product.coeffs()))
    assert all(c.rad() < 1e-6 for c in product.coeffs())


def test_cholesky():
    R = arb_mat([[2, 1, 0], [0, 4, -1], [0, 0, 1]])
    assert cholesky(R.transpose() * R).contains(R)
    with pytest.raises(Imprecise):
        cholesky(arb_mat([[1, 1], [1, 1]]))


def test_rectangles_meet_at_an_edge_and_whatever_their_sizes():
    def square(x, y, radius):
        return square_around(fmpq(x), fmpq(y), fmpq(radius))

    kept = Rectangles([square(9, 0, 1), square(0, 0, 7), square(9, 5, 1), square(1, 0, 0)])
    assert [kept.meeting(square(x, 0, 1)) for x in (-9, -8, 0, 6, 7, 11, 12)] == [
        [],
        [1],
        [1, 3],
        [1],
        [0, 1],
        [0],
        [],
    ]
