"""Continuous time."""

import json
import math

import control
import numpy as np
import pytest
import sympy
from scipy import signal

import spectralfactor as sf
from spectralfactor.crosscheck.judge.reading import candidate_json
from tests.crosscheck.judge.helpers import kinds

PHI, s = "(4 - s^2)/(9 - s^2)", sympy.Symbol("s")
GRID = np.geomspace(0.01, 1000, 40)


@pytest.mark.parametrize(
    "candidate",
    [
        "(s + 2)/(s + 3)",
        (s + 2) / (s + 3),
        ([1, 2], [1, 3]),
        {"b": [0, 1, 2], "a": [1, 3]},
        {"W": [[{"num": [1, 2], "den": [1, 3]}]], "time": "continuous"},
        {"A": -3, "B": 1, "C": -1, "D": 1, "dt": 0},
        {"sos": [[0, 1, 2, 0, 1, 3]]},
        {"zeros": [-2], "poles": [-3], "gain": 1},
        control.tf([1, 2], [1, 3]),
        control.ss(-3, 1, -1, 1),
        signal.lti([-2], [-3], 1),
        signal.lti(-3, 1, -1, 1),
        sf.factorize(PHI, method="certified"),
        {"frequencies": GRID, "values": (1j * GRID + 2) / (1j * GRID + 3)},
    ],
    ids=lambda candidate: type(candidate).__name__,
)
def test_every_shape_of_candidate_is_read(candidate):
    for given in (candidate, json.loads(json.dumps(candidate_json(candidate, 1, "continuous")))):
        assert sf.check_factor(PHI, given).forward_error < 1e-15
    assert sf.check_factor(PHI, candidate, zeros="right").verdict == "rejected"


def test_the_time_may_be_stated():
    assert sf.check_factor((4 - s**2) / (9 - s**2), ([1, 2], [1, 3]), time="continuous").proved


@pytest.mark.parametrize(
    "candidate", ["(z + 2)/(z + 3)", control.ss(-3, 1, -1, 1, True), sf.factorize("4"), {"num": [1], "dt": 1}]
)
def test_the_kinds_of_time_do_not_mix(candidate):
    with pytest.raises(sf.InputError, match="do not mix"):
        sf.check_factor(PHI, candidate)


@pytest.mark.parametrize(
    ("candidate", "kind", "words"),
    [
        ("(2 - s)/(3 - s)", "inverted_z", "W(-s)"),
        ("(s - 2.00000000001)/(s + 3)", "other_regions", "poles left and zeros right"),
        ("(s + 2)/(s + 3) + 1e-12/(s - 5)", "stray_pole", "in the right half-plane, at s = 5."),
        ("(s + 2)/(s + 3) + 1e-12/(s - 2)", "stray_pole", "at s = 2."),
        ("(s + 2)/(s + 3) + 1e-30*s", "stray_pole", "on the imaginary axis, at s = infinity"),
        ("(s + 2)/(s + 3) + 1e-10/(s^2 + 1e-10*s + 49)", "residual", "at 7 rad/s"),
        (([[-3, 0], [0, 2]], [[1], [0]], [[-1, 1]], [[1]]), "hidden_mode", "at s = 2,"),
    ],
)
def test_the_report_speaks_of_s(candidate, kind, words):
    report = sf.check_factor(PHI, candidate)
    assert kinds(report)[0] == kind and words in str(report)
    assert "1 left, 0 axis, 0 right" in str(report) and "circle" not in str(report)


@pytest.mark.parametrize("cutoff", [1e-9, 1, 1e9])
@pytest.mark.parametrize("band", ["low", "high"])
def test_no_verdict_depends_on_the_unit_of_time(cutoff, band):
    zeros, poles, gain = signal.ellip(3, 1, 60, cutoff, band, analog=True, output="zpk")
    phi = sf.from_system(signal.lti(zeros, poles, gain))
    report = sf.check_factor(phi, (gain * np.poly(zeros), np.poly(poles)))
    assert report.forward_error < 1e-13 and not report.allowance
    assert not sf.check_factor(phi, (zeros, poles * (1 + 1e-6), gain))


def test_an_improper_factor_is_judged_up_to_infinity():
    phi, W = "64 - 84s^2 + 21s^4 - s^6", "(s^3 + 7s^2 + 14s + 8.00000000001)"
    report = sf.check_factor(phi, W)
    ((low, high),) = report.allowance
    assert report.ok and low > 1e5 and high == math.inf and report.to_json()["allowance"] == [[low, None]]
    assert kinds(sf.check_factor(phi, f"{W}/(1 - 1e-30*s)")) == ["stray_pole"]
    assert not sf.check_factor(phi, f"{W}/(1 + 1e-10*s)")


def test_a_matrix_in_the_dual_form():
    phi = "[2 - s^2, 1/(1 + s); 1/(1 - s), 3/(1 - s^2)]"
    result = sf.factorize(phi, form="WW*", method="certified")
    assert sf.check_factor(phi, result.to_json(), form="WW*", tolerance=1e-40).ok
    assert kinds(sf.check_factor(phi, result.to_json(), form="W*W"))[0] == "other_form"
