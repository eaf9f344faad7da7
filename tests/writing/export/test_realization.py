import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import spectralfactor as sf
from spectralfactor.errors import ExportError
from spectralfactor.strategies import regions, spectra
from tests.writing.results import (
    METHODS,
    POINT,
    PROPER,
    assert_is_value,
    dense,
    factorize,
    result,
    spectrum_of,
)


def assert_realizes(matrix, order, tolerance=1e-12):
    A, B, C, D = matrix.to_state_space()
    height, width = matrix.shape
    assert [M.shape for M in (A, B, C, D)] == [
        (order, order),
        (order, width),
        (height, order),
        (height, width),
    ]
    for x in (POINT, -0.28 + 0.96j):
        assert_is_value(C @ np.linalg.solve(x * np.eye(order) - A, B) + D, matrix, x, tolerance)
    return A


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", PROPER)
def test_the_order_is_the_mcmillan_degree_and_the_poles_are_on_the_diagonal(name, method):
    found = result(name, method)
    A = assert_realizes(found.W, found.mcmillan_degree)
    assert not np.tril(A, -2).any()
    assert np.allclose(np.poly(A) if len(A) else 1, np.poly(found.W.poles()), rtol=1e-13, atol=1e-13)


@given(spectra(), regions(), regions(), st.sampled_from(["W*W", "WW*"]))
def test_any_factor_is_realized_or_is_improper(phi, poles, zeros, form):
    found = factorize(phi, poles=poles, zeros=zeros, form=form, method="certified", checks=False)
    if any(pole.is_infinite for pole in found.poles):
        with pytest.raises(ExportError, match="W is improper"):
            found.W.to_state_space()
    else:
        assert_realizes(found.W, found.mcmillan_degree, 1e-10)


def test_a_pole_that_a_zero_all_but_cancels_is_kept():
    found = factorize(spectrum_of([["(2*z - 1 - 1/10^60) / (2*z - 1)"]]), method="certified", digits=5)
    A, B, C, _ = found.W.to_state_space()
    assert A.tolist() == [[0.5]]
    assert (C @ B)[0, 0] == pytest.approx(-5e-61, rel=1e-14, abs=0)


def test_a_high_order_filter_keeps_its_response_where_its_coefficients_do_not():
    den = " * ".join(f"(z - {k}/100)" for k in range(80, 100))
    W = factorize(spectrum_of([[f"z^20 / ({den})"]])).W
    A, B, C, D = W.to_state_space()
    assert sorted(np.diag(A)) == [k / 100 for k in range(80, 100)]
    assert_is_value(C @ np.linalg.solve(np.eye(20) - A, B) + D, W, 1)


def test_a_tenfold_pole_on_the_circle_does_not_swamp_the_response_elsewhere():
    W = factorize(spectrum_of([["(2*z - 1)^3 / ((z + 1)^10 * (3*z - 1)^2)"]])).W
    assert_realizes(W, 12, 1e-9)


def test_many_poles_just_outside_the_circle():
    found = factorize(spectrum_of([["1/(3*z^30 + 2*z^7 + z + 1)"]]), poles="outside", checks=False)
    assert_realizes(found.W, 30)


def test_a_dense_matrix():
    found = factorize(dense(4, 3), method="certified")
    assert_realizes(found.W, found.mcmillan_degree)


@pytest.mark.parametrize("method", METHODS)
def test_the_inverse_of_a_square_factor(method):
    assert_realizes(result("algebraic", method).right_inverse, 1)


def test_the_inverse_of_a_wide_factor_needs_the_exact_route():
    inverse = result("paper, dual").right_inverse
    assert_realizes(inverse, len(inverse.poles()))
    with pytest.raises(sf.NotExactError, match='method="exact"'):
        result("paper, dual", "certified").right_inverse.to_state_space()


def test_the_zero_spectrum_has_no_states():
    assert [M.shape for M in result("zero").W.to_state_space()] == [(0, 0), (0, 2), (0, 0), (0, 2)]
