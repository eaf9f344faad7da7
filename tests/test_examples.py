"""Run the scripts in examples/, and check what they find against independent answers."""

import runpy
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import pywt

EXAMPLES = Path(__file__).parent.parent / "examples"


def run(name):
    return runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")


def test_the_ma_model_has_its_outer_zero_reflected(capsys):
    found = run("ma_from_autocovariances")
    # (1 + 3/z)(1 - 1/(2z)) becomes 3 (1 + 1/(3z))(1 - 1/(2z)).
    assert found["theta"] == pytest.approx([1, -1 / 6, -1 / 6], abs=1e-15)
    assert "-0.166667 e(t-2), with var e = 9\n" in capsys.readouterr().out


def test_the_daubechies_filter_is_orthonormal_to_100_digits():
    h = [Fraction(tap) for tap in run("daubechies")["taps"]]
    assert list(map(float, h)) == pytest.approx(pywt.Wavelet("db10").rec_lo, abs=1e-15)
    for shift in range(0, 20, 2):
        assert abs(sum(a * b for a, b in zip(h, h[shift:])) - (shift == 0)) < Fraction(1, 10**99)


def test_the_innovations_model_is_the_kalman_filter():
    found = run("unit_root_innovations")
    P = (1 + 17**0.5) / 2  # solves P = P - P^2/(P + 4) + 1
    assert (found["variance"], found["gain"]) == pytest.approx((P + 4, P / (P + 4)), rel=1e-14)
    assert found["A"].tolist() == [[1]]
    assert [pole.side for pole in found["result"].poles] == ["circle"]


def test_the_kalman_filter_learns_the_bias_exactly(capsys):
    found = run("riccati_kalman")
    P = 0.19**0.5  # solves P = 0.81 P/(P + 1) + 0.19
    assert found["P"] == pytest.approx(np.diag([P, 0]))
    assert found["gain"].ravel() == pytest.approx([0.9 * P / (P + 1), 0])
    assert found["solution"].closed_loop == "boundary" and "verified: True" in capsys.readouterr().out


def test_the_equiripple_filter_has_minimum_phase_and_the_prototypes_gain():
    found = run("minimum_phase_equiripple")
    lift, taps = float(found["result"].repairs[0]["change"]), found["taps"]
    lifted = found["prototype"] + lift * np.eye(61)[30]
    assert np.convolve(taps, taps[::-1]) == pytest.approx(lifted, abs=1e-15)
    assert {zero.side for zero in found["result"].zeros} == {"inside"}
    assert found["attenuation"] == pytest.approx(-10 * np.log10(2 * lift), abs=0.1)


def test_the_wiener_filter_is_the_kalman_bucy_filter():
    found = run("wiener_filter")
    gain = 3**0.5 - 1  # solves -2 P - P^2 + 2 = 0
    assert complex(found["wiener"].subs(found["s"], 2)) == pytest.approx(gain / (2 + 1 + gain), rel=1e-15)


def test_the_complementary_polynomial_is_outer_and_completes_p():
    found = run("complementary_polynomial")
    total = sum(np.convolve(x, x[::-1].conj()) for x in (found["P"], found["Q"]))
    assert total == pytest.approx([0, 0, 1, 0, 0], abs=1e-15)
    assert abs(np.roots(found["Q"])).max() < 1
