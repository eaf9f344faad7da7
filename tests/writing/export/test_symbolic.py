import pickle

import mpmath
import pytest
import sympy

import spectralfactor as sf
from spectralfactor.transfer import to_sympy
from tests.writing.results import METHODS, NONZERO, factorize, result

z = sympy.Symbol("z")


def assert_agrees(matrix, digits=45):
    found = matrix.to_sympy().subs(z, 3).evalf(50)
    with mpmath.workdps(60):
        assert mpmath.norm(mpmath.matrix(found.tolist()) - matrix(3)) < mpmath.norm(matrix(3)) / 10**digits


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", NONZERO)
def test_it_has_the_value_of_w_and_floats_only_if_certified(name, method):
    W = result(name, method).W
    assert_agrees(W)
    assert W.to_sympy().has(sympy.Float) == (method == "certified")
    assert W.to_sympy().free_symbols <= {z}


@pytest.mark.parametrize("name", ["paper", "golden", "algebraic", "circle poles"])
def test_sympy_confirms_the_identity_exactly(name):
    W, phi = result(name).W.to_sympy(), to_sympy(result(name).phi)
    residual = W.subs(z, 1 / z).T * W - phi
    assert all(sympy.simplify(x.subs(z, k)) == 0 for x in residual for k in (3, 5))


def test_field_degree_32():
    phi = "40 + 3*(z + 1/z) - 5*(z^2 + 1/z^2) + 2*(z^3 + 1/z^3) + z^4 + 1/z^4 + 3*(z^5 + 1/z^5)"
    W = factorize(phi, method="exact").W
    assert max(root.poly.degree() for root in W.to_sympy().atoms(sympy.CRootOf)) == 32
    assert_agrees(W)


def test_roots_of_very_different_sizes():
    assert_agrees(factorize("10^12 + 3*(z + 1/z) + 2*(z^3 + 1/z^3) + z^4 + 1/z^4", method="exact").W)


def test_a_root_is_the_one_that_sympy_means_by_its_index():
    roots = result("degree 16").W.to_sympy().atoms(sympy.CRootOf)
    assert len(roots) == 5
    ours = {root: root.evalf(20) for root in roots}
    sympy.CRootOf.clear_cache()
    for root, value in ours.items():
        assert type(root) is sympy.CRootOf and root == sympy.CRootOf(*root.args)
        assert abs(root.evalf(20) - value) < 1e-18 * abs(value)
        assert sympy.minimal_polynomial(root, polys=True).all_coeffs() == root.poly.all_coeffs()
        assert pickle.loads(pickle.dumps(root)) == root  # noqa: S301


def test_radicals_that_cancel_past_what_evalf_can_mend_are_avoided():
    found = factorize("z + 10^80 + 1/z", method="exact")
    small = (found.W.to_sympy()[0].subs(z, 1) - found.W.to_sympy()[0].subs(z, -1)).expand() / 2
    assert abs(small.evalf(30) * 10**40 - 1) < 1e-25


def test_floats_carry_the_digits_of_the_result():
    entry = factorize("2*z + 6 + 2/z", method="certified", digits=200).W.to_sympy()[0]
    assert abs(entry.coeff(z, 0) - sympy.sqrt(3 + sympy.sqrt(5)).evalf(220)) < sympy.Float("1e-199")


def test_the_steps_convert_and_multiply_out():
    steps, s = result("paper").steps, sympy.Symbol("s")
    C, D, F, P, Psi = (to_sympy(M, s) for M in (steps.C, steps.D, steps.F, steps.P, steps.Psi))
    assert (C * D * F - to_sympy(result("paper").phi, s)).applyfunc(sympy.cancel).is_zero_matrix
    assert (P.subs(s, 1 / s).T * P - Psi).expand().is_zero_matrix


def test_the_inverse_has_its_square_roots_on_the_columns():
    found = result("paper")
    assert (found.W.to_sympy() * found.right_inverse.to_sympy()).applyfunc(sympy.simplify) == sympy.eye(2)


def test_the_empty_factor_keeps_its_shape():
    assert result("zero").W.to_sympy().shape == (0, 2)


def test_text_is_never_taken_for_a_symbol_or_a_matrix():
    with pytest.raises(sf.InputError, match="sympy symbol"):
        result("golden").W.to_sympy("q")
    with pytest.raises(sf.InputError, match="not str"):
        to_sympy("z + 1")
