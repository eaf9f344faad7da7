import numpy as np
import pytest
import scipy.signal

import spectralfactor as sf
from tests.writing.results import METHODS

POINT = 0.3 + 2j


def at(W, x=POINT):
    return np.array(W(x).tolist(), dtype=complex)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("form", ["W*W", "WW*"])
@pytest.mark.parametrize(
    ("G", "rank", "poles"),
    [
        ("(z - 2)/(z - 1/2)^2", 1, [0, 0.5]),
        ("1/z^3", 1, [0, 0, 0]),
        ("(z + 1)*(z - 3)/z^2", 1, [1 / 3]),
        ("(1 - 2z)/(z - 2)", 1, [2]),
        ("(z - sqrt(2))*(sqrt(2)*z + 1)/z^2", 1, [0.5**0.5]),
        ("[1/z, 1/z; 1/z, 1/z]", 1, [0]),
        ("[1, 1; 1, 2]", 2, []),
        ("[1 - 2/z, 0; 0, (1 - 2/z)^2]", 2, [0.5] * 3),
        ("(s - 1)/(s + 2)^2", 1, [-1]),
        ("[s - 3, 0; 0, 1/s]", 2, [-3]),
    ],
)
def test_the_parts_multiply_back(G, rank, poles, form, method):
    parts = sf.inner_outer(G, form=form, method=method)
    step, variable = 1 if form == "W*W" else -1, "s" if "s" in G.replace("sqrt", "") else "z"
    wanted = np.array(sf.to_sympy(sf.matrix(G)).subs(variable, POINT), dtype=complex)
    assert np.matmul(*[at(parts.inner), at(parts.outer)][::step]) == pytest.approx(wanted, abs=1e-14)
    mirrored = at(parts.inner, -POINT if variable == "s" else 1 / POINT).T
    assert np.matmul(*[mirrored, at(parts.inner)][::step]) == pytest.approx(np.eye(rank), abs=1e-14)
    assert (parts.rank, parts.is_exact, parts.inner.mcmillan_degree) == (rank, method == "exact", len(poles))
    assert parts.inner.poles() == pytest.approx(poles)


@pytest.mark.parametrize("method", METHODS)
def test_a_tall_stable_system_has_a_stable_inner_part(method):
    inner, outer = sf.inner_outer("[1; 1/(z - 1/2)]", method=method)
    assert (inner.shape, inner.zeros().size) == ((2, 1), 0)
    assert inner.poles() == pytest.approx(outer.zeros()) and abs(inner.poles()[0]) < 1


def test_an_improper_system_has_an_inner_pole_at_infinity():
    (pole,) = sf.inner_outer("z").inner_poles
    assert pole.is_infinite


def test_a_filter_in_doubles_has_its_outer_zeros_reflected():
    taps = np.random.default_rng(0).normal(size=40)
    parts, roots = sf.inner_outer(taps), np.roots(taps)
    assert {pole.side for pole in parts.inner_poles} == {"inside"}
    assert np.sort(abs(parts.inner.poles())) == pytest.approx(np.sort(1 / abs(roots[abs(roots) > 1])))
    minimum_phase = parts.outer.to_numpy()[0][0, 0]
    assert scipy.signal.sosfilt(parts.inner.to_sos(), minimum_phase) == pytest.approx(taps, abs=1e-10)


def test_filters_are_read_as_scipy_lays_them_out():
    wanted = at(sf.inner_outer("(1 - 2/z)/(1 - 0.5/z)").inner)
    for G in (([1, -2], [1, -0.5]), {"sos": [[1, -2, 0, 1, -0.5, 0]]}, scipy.signal.dlti([1, -2], [1, -0.5])):
        assert at(sf.inner_outer(G).inner) == wanted
    assert sf.inner_outer(([1, -2], [1, 1]), time="continuous").inner.poles() == [-2]
    with pytest.warns(sf.InputWarning, match="sos"):
        sf.inner_outer(scipy.signal.butter(2, 0.5, output="sos"))
    with pytest.raises(sf.InputError, match="discrete time"):
        sf.inner_outer([1, 2], time="continuous")


def test_zero_has_empty_parts():
    parts = sf.inner_outer([[0, 0, 0], [0, 0, 0]])
    assert (parts.inner.shape, parts.outer.shape) == ((2, 0), (0, 3))
    assert "rank is 0" in str(parts)


def test_the_report():
    text = str(sf.inner_outer("1 - 2/z"))
    for words in ("G = U W, with U* U = I", "U(z) = (z - 2)/(2*z - 1)", "W(z) = 2 - z^-1", "all proved"):
        assert words in text
