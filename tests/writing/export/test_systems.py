import sys

import numpy as np
import pytest
import scipy.signal

import spectralfactor as sf
from spectralfactor.errors import ExportError
from tests.writing.results import METHODS, NONZERO, POINT, PROPER, assert_is_value, factorize, result


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", NONZERO)
def test_coefficients_and_transfer_functions(name, method):
    W = result(name, method).W
    num, den = W.to_numpy()
    assert den[0] == 1
    assert (num.shape[2] == len(den)) == (name != "improper")
    assert_is_value(np.polyval(np.moveaxis(num, 2, 0), POINT) / np.polyval(den, POINT), W)
    assert W.to_control().dt is True
    assert_is_value(W.to_control()(POINT, squeeze=False), W)


@pytest.mark.parametrize("name", PROPER)
def test_state_space_systems(name):
    found = result(name)
    system = found.W.to_control_ss(dt=0.1)
    assert (system.dt, system.nstates) == (0.1, found.mcmillan_degree)
    assert_is_value(system(POINT, squeeze=False), found.W)
    other = found.W.to_scipy_ss()
    assert isinstance(other, scipy.signal.dlti)
    assert all(np.array_equal(getattr(other, M), getattr(system, M)) for M in "ABCD")


def test_the_coefficients_suit_lfilter():
    num, den = factorize("1 / (-2*z + 5 - 2/z)").W.to_numpy()
    assert scipy.signal.lfilter(num[0, 0], den, [1, 0, 0]).tolist() == [0.5, 0.25, 0.125]


def test_few_digits_still_fill_the_doubles():
    num, _ = factorize("2", digits=3, method="certified").W.to_numpy()
    assert num.tolist() == [[[2**0.5]]]


def test_scipy_keeps_a_tiny_gain():
    system = factorize("(2*z + 5 + 2/z) / 10^40").W.to_scipy(dt=2)
    assert (system.num.tolist(), system.den.tolist(), system.dt) == ([2e-20, 1e-20], [1, 0], 2)
    assert system.freqresp([0])[1][0] == pytest.approx(3e-20, rel=1e-14, abs=0)


def test_poles_and_zeros_are_finite_and_repeat():
    W = result("circle poles").W
    assert sorted(W.poles().tolist(), key=lambda x: (x.real, x.imag)) == [-1, -1j, 1j, 1, 1]
    assert result("paper").W.zeros().tolist() == [1]


def test_an_export_that_cannot_hold_the_factor_says_why():
    with pytest.raises(ExportError, match="2x3; use to_scipy_ss"):
        result("paper").W.to_scipy()
    with pytest.raises(ExportError, match="pole at infinity"):
        result("improper").W.to_control_ss()
    with pytest.raises(ExportError, match="spectrum is zero"):
        result("zero").W.to_control()


@pytest.mark.parametrize("export", ["to_numpy", "to_control", "to_scipy", "to_state_space"])
@pytest.mark.parametrize(("scale", "size"), [("* 10^800", "e400"), ("/ 10^800", "e-400")])
def test_doubles_neither_overflow_nor_vanish(export, scale, size):
    with pytest.raises(ExportError, match=f"{size}, which is outside the range of doubles"):
        getattr(factorize(f"(2*z + 5 + 2/z) {scale}").W, export)()


@pytest.mark.parametrize("dt", [0, None, False, -1, "1", float("nan")])
def test_a_system_is_never_continuous(dt):
    with pytest.raises(sf.InputError, match="dt must be"):
        result("golden").W.to_control(dt)


def test_a_missing_extra_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "control", None)
    with pytest.raises(sf.SpectralFactorError, match=r"pip install .*\[control\]"):
        result("golden").W.to_control()
