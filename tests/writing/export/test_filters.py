import warnings

import mpmath
import numpy as np
import pytest
import scipy.signal
import sympy

import spectralfactor as sf
from tests.writing.results import METHODS, POINT, PROPER, assert_is_value, result

pytestmark = pytest.mark.filterwarnings("error::spectralfactor.ExportWarning")
TINY = "[2 + (1/3)*1e-70/z + 1/(5z^2), 1 + 1/z; 1/(3z), 3 + 1/z]"


def factor(G, **options):
    return sf.factorize(sf.from_factor(G), **options).W


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("G", "zeros"),
    [
        ("3", "inside"),
        ("(z - 1/3)*(z^2 + 1)/(z^3 + 1/5)", "inside"),
        ("1/(z - 1/2)^3", "outside"),
        ("(z - 3)/((z - 1/2)*(z^2 + z/3 + 1/4)*(z + 1/7))", "outside"),
    ],
)
def test_sections_and_roots_keep_the_delay(G, zeros, method):
    W = factor(G, zeros=zeros, method=method)
    sos, (z, p, k) = W.to_sos(), W.to_zpk()
    assert (sos[:, 3] == 1).all()
    assert_is_value([scipy.signal.sosfreqz(sos, [np.angle(POINT)])[1]], W)
    assert_is_value([[k * np.prod(POINT - z) / np.prod(POINT - p)]], W)


def test_sections_go_in_and_come_out():
    sos = scipy.signal.butter(10, 0.01, output="sos")
    W = sf.factorize(sf.from_sos(sos)).W
    theirs, ours = (abs(scipy.signal.sosfreqz(x, [0, 0.03, 0.1])[1]) for x in (sos, W.to_sos()))
    assert ours == pytest.approx(theirs, rel=1e-10)


def test_what_has_no_sections_is_refused():
    with pytest.raises(sf.ExportError, match="one input and one output"):
        result("paper").W.to_sos()
    with pytest.raises(sf.ExportError, match="improper"):
        result("improper").W.to_sos()


@pytest.mark.parametrize("export", ["to_numpy", "to_control", "to_scipy"])
def test_ten_poles_at_099_warn_and_name_a_form_that_holds(export):
    W = factor("1/(1 - 0.99/z)^10")
    with pytest.warns(sf.ExportWarning, match=r"across the unit circle; use to_sos\(\)") as caught:
        getattr(W, export)()
    assert caught[0].filename == __file__
    assert abs(np.roots(W.to_sos()[0, 3:])).max() < 1 and W.to_state_space()[0].shape == (10, 10)


def test_lost_digits_warn():
    with pytest.warns(sf.ExportWarning, match=r"changes W by .* use to_state_space\(\)"):
        factor("[1/(1 - 0.99/z)^6, 1]").to_numpy()


@pytest.mark.parametrize("export", ["to_numpy", "to_state_space", "to_zpk", "to_sos"])
def test_a_pole_that_rounds_onto_the_circle_warns(export):
    with pytest.warns(sf.ExportWarning, match="onto or across"):
        getattr(factor("z/(z - 1 + 1e-20)"), export)()


def test_the_axis_is_the_boundary_in_continuous_time():
    with pytest.warns(sf.ExportWarning, match="the imaginary axis"):
        factor("1/(s^2 + s/1000 + 1)^8").to_numpy()


@pytest.mark.parametrize("name", PROPER)
def test_a_sound_export_is_silent(name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result(name).W.to_numpy()
        result(name).W.to_state_space()
    assert caught == []


def test_a_tiny_coefficient_has_digits_of_its_own():
    W, fine = (factor(TINY, method="certified", digits=digits) for digits in (50, 300))
    z = sympy.Symbol("z")
    for ours, true in zip(W.to_sympy(), fine.to_sympy()):
        for k in range(3):
            assert abs(ours.coeff(z, -k) - true.coeff(z, -k)) <= abs(true.coeff(z, -k)) / 10**49
    assert (W.to_numpy()[0] == fine.to_numpy()[0]).all()


@pytest.mark.parametrize("name", ["golden", "paper, dual", "repeated complex poles"])
def test_a_realization_with_radii(name):
    W = result(name, "certified").W
    found = W.realization()
    with mpmath.workdps(60):
        value = found.D + found.C * (3 * mpmath.eye(found.A.rows) - found.A) ** -1 * found.B
        assert mpmath.norm(value - W(3)) < 1e-48
    assert 0 < max(max(radii) for radii in found.radii.values()) < 1e-49


@pytest.mark.parametrize("method", METHODS)
def test_entries_and_blocks(method):
    W = result("paper", method).W
    assert W[1, 0](3)[0] == pytest.approx(W(3)[1, 0]) and W[-1].shape == (1, 3) and W[:, 1:].shape == (2, 2)
    assert sympy.simplify(W[0, 1].to_sympy()[0] - W.to_sympy()[0, 1]) == 0
    for slip in (lambda: W[2, 0], lambda: W[0.5], lambda: W[0, 0, 0], lambda: 2 * W, lambda: W @ W):
        with pytest.raises(sf.InputError, match=r"W\[i, j\]"):
            slip()


def test_an_entry_of_a_realization_that_is_only_noise_is_zero():
    W = factor("[1/(1 - (29/30)/z)^6, 1; 0, 2 + 1/z]", method="certified")
    A, B, C, D = W.to_state_space()
    assert_is_value(D + C @ np.linalg.solve(POINT * np.eye(len(A)) - A, B), W, tolerance=1e-6)
