"""Poles and modes on the wrong side, and the allowance beside a pole on the circle."""

import numpy as np
import pytest
from scipy.linalg import block_diag

import spectralfactor as sf
from spectralfactor.crosscheck.judge.profile import Sides
from tests.crosscheck.judge.helpers import kinds
from tests.helpers import gram

W = "(2 + 1/z)"


@pytest.mark.parametrize(
    ("G", "candidate", "poles", "where"),
    [
        ("1/(1 - 0.9/z)^8", "1/(1 - 0.9/z)^8 + 1e-10/(z - 1.1)", "inside", "outside the circle, at z = 1.1."),
        (W, f"{W}*(z - 2 - 1e-15)/(z - 2)", "inside", "z = 2."),
        (W, f"{W} + 1e-100/(z^2 + 4)", "inside", "2 poles outside the circle, at z = 0+2j and its conjugate"),
        (W, f"{W} + 1e-60/(z - 1 - 1e-20)", "inside", "z = 1.00000000000000000001."),
        (W, f"{W} + 1e-20*z", "inside", "z = infinity"),
        (W, f"{W} + 1e-200/(z^2 - z + 1)", "inside", "2 poles on the unit circle"),
        ("2*z + 1", "2*z + 1 + 1e-20/z", "outside", "inside the circle, at z = 0."),
        ("1/(1 - 1/z)", "1/(1 - 1/z) + 1e-30/(z - 1 - 1e-9)", "inside", "z = 1.000000001"),
        ("1/(1 - 1/z)^8", "1/((1 - 1/z)^8 - 1e-16)", "inside", "outside the circle"),
        ("1/(1 - (1 - 1e-9)/z)", "1/(1 - (1 + 3e-9)/z)", "inside", "z = 1.000000003"),
        ("z/(z - 2)", "z/(z - 2) + 1e-20/(z - 2.1)", {"side": "inside", "flip": ["2"]}, "z = 2.1."),
    ],
)
def test_a_pole_on_the_wrong_side_is_never_accepted(G, candidate, poles, where):
    report = sf.check_factor(gram(G), candidate, poles=poles)
    messages = {x.kind: x.message for x in report.diagnoses}
    assert report.verdict == "rejected" and where in messages["stray_pole"]


def test_a_pole_on_the_right_side_may_nearly_cancel():
    assert sf.check_factor(gram(W), f"{W}*(z - 0.5 - 1e-11)/(z - 0.5)").ok


def test_a_flipped_pole_may_be_rounded():
    poles = {"side": "inside", "flip": ["3"]}
    assert sf.check_factor(gram("z^2/(z - 3)^2"), "z^2/(z^2 - 6*z + 9.000000000000002)", poles=poles).ok


@pytest.mark.parametrize(
    ("candidate", "where"),
    [
        ({"A": [[0, 0], [0, 2]], "B": [[1], [1]], "C": [[1, 0]], "D": 2}, "z = 2,"),
        ({"A": [[0, 1], [0, -3]], "B": [[1], [0]], "C": [[1, 1]], "D": 2.000000000001}, "z = -3,"),
        ({"sos": [[2, 1, 0, 1, -2, 0], [1, -2, 0, 1, 0, 0]]}, "z = 2,"),
    ],
)
def test_a_hidden_unstable_mode_is_named(candidate, where):
    report = sf.check_factor(gram(W), candidate)
    assert (report.verdict, report.minimal, kinds(report)) == ("rejected", False, ["hidden_mode"])
    assert "hidden unstable mode" in str(report) and where in report.diagnoses[0].message


@pytest.mark.parametrize(
    ("mode", "words"), [(0.5, "1 of the 2 states"), (1, "hidden mode on the unit circle")]
)
def test_other_hidden_modes_get_a_note(mode, words):
    report = sf.check_factor(gram(W), {"A": [[0, 0], [0, mode]], "B": [1, 1], "C": [1, 0], "D": 2 + 1e-12})
    assert report.ok and words in str(report)


@pytest.mark.parametrize(
    ("mode", "seen", "expected"),
    [(0.5, 0, []), (0.5, 1e-20, []), (1, 0, []), (2, 0, ["hidden_mode"]), (2, 1e-20, ["stray_pole"])],
)
def test_a_large_realization_is_judged_alike(mode, seen, expected):
    A = block_diag(np.eye(80, k=-1), mode)
    B, C = np.r_[1, np.zeros(79), 1], np.r_[1, np.zeros(79), seen]
    report = sf.check_factor(gram(W), {"A": A, "B": B, "C": C, "D": 2 + 1e-12})
    assert kinds(report) == expected and report.ok == (not expected) and report.found is None


def test_a_large_realization_in_1_over_z():
    A, B, C = np.eye(80, k=-1) / 2, np.eye(80, 1), np.eye(1, 80)
    saved = {"W_realization": {"A": A, "B": B, "C": C, "D": 2 + 1e-12, "variable": "1/z"}}
    assert sf.check_factor(gram(W), saved, "outside", "outside").ok
    assert sf.check_factor(gram(W), saved).verdict == "rejected"


def test_the_allowance_is_reported_and_hides_no_more_than_rounding():
    phi = gram("(2 + 1/z)/(1 - 1/z)^2")
    report = sf.check_factor(phi, "(2 + 1/z)/(1 - 2/z + 0.9999999999999998/z^2)")
    assert report.ok and report.found.poles == Sides(1, 0, 1)
    # (4e-15 times the sum of the denominator's coefficients, over the tolerance) to the power 1/2
    assert report.allowance == ((0, pytest.approx((4e-15 * 4 / 1e-8) ** 0.5)),)
    assert "poles on the unit circle, at z = 1" in str(report) and "within 1.3e-03 of 0 rad" in str(report)
    assert not sf.check_factor(phi, "(2 + 1.000001/z)/(1 - 1/z)^2")
    assert not sf.check_factor(phi, "(2 + 1/z)/(1 - 2/z + 0.999999999999/z^2)")
    assert not sf.check_factor(phi, "(2 + 1/z)/(1 - 1/z)^2 + 1e-12/(z^2 - 1.9999999*z + 1 - 1e-20)")


@pytest.mark.parametrize(("gap", "has_allowance"), [("1e-12", True), ("1e-8", True), ("1e-6", False)])
def test_only_a_pole_very_near_the_circle_has_one(gap, has_allowance):
    report = sf.check_factor(gram(f"1/(1 - (1 - {gap})/z)"), f"1/(1 - (1 - {gap} + 2e-16)/z)")
    assert report.ok and bool(report.allowance) == has_allowance


def test_a_pole_on_the_circle_may_be_rounded_beside_others():
    den = np.poly([1, 0.9, 0.9, 0.9, np.exp(1j), np.exp(-1j)]).real
    G = "1/((1 - 1/z)*(1 - 0.9/z)^3*(1 - 1.0806046117362795/z + 1/z^2))"
    report = sf.check_factor(gram(G), {"b": 1, "a": den})
    assert report.ok and len(report.allowance) == 2 and max(b - a for a, b in report.allowance) < 2e-3
