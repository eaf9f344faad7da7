"""Results in continuous time."""

from fractions import Fraction

import pytest

from tests.invariants.certificate.files import IN_S, METHODS, changed, false, plus, result, unproved

SPECTRA = [
    IN_S,
    "64 - 84*s^2 + 21*s^4 - s^6",
    "-s^2/(1 - s^2)",  # the anchor is infinity, and the poles are z = 0 and infinity
    "-s^2*(2 - s^2)",  # neither s = 0 nor infinity can be the anchor
    "-s^2*(1 - s^2)*(s^2 + 1)^2/(s^4 + 4)",
    "(sqrt(2) - s^2)/(s^2 + 2)^2",
    [["1", "s"], ["-s", "-s^2"]],
    [["1/(4 - s^2)", "0"], ["0", "1 - s^2"]],
]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("phi", SPECTRA)
@pytest.mark.parametrize(
    ("poles", "zeros", "form"), [("left", "left", "W*W"), ("left", "right", "WW*"), ("right", "left", "W*W")]
)
def test_every_claim_is_proved(phi, method, poles, zeros, form):
    data = result(phi, method, poles=poles, zeros=zeros, form=form, digits=15)
    assert (data["format"], data["time"], unproved(data)) == (2, "continuous", {})


@pytest.mark.parametrize("method", METHODS)
def test_the_file_is_in_s(method):
    data = result(SPECTRA[1], method, zeros={"side": "left", "flip": ["-2"]})
    [[entry]] = data["W"]
    assert ([Fraction(x) for x in entry["num"]], entry["den"]) == ([-1, -3, 6, 8], ["1"])
    assert data["W_poles"] == [{"real": "inf", "imag": "0", "side": "axis", "indices": [-3]}]
    assert [(x["real"], x["side"]) for x in data["W_zeros"]] == [
        ("-4", "left"),
        ("-1", "left"),
        ("2", "right"),
    ]
    assert data["picked"] == {"zeros": [{"flip": "-2", "pair": ["-2", "2"]}]}
    assert unproved(data) == {}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("path", "value", "name", "reason"),
    [
        ("phi.0.0", lambda x: f"{x} + s", "para_hermitian", "entry (1, 1) at s is not entry (1, 1) at -s"),
        ("phi.0.0", lambda x: f"-({x})", "positive", "negative on the axis near s = 0"),
        ("zeros", "right", "zeros", "there is no such point"),
        ("zeros", {"side": "left", "flip": ["-1/3"]}, "regions", "picks 0 pairs"),  # s = -2, as a value of z
        ("poles", {"side": "left", "strict": True}, "regions", "has a pole on the axis"),
        ("W_poles.0.side", "right", "poles", "there is no such point"),
        ("W_zeros.0.real", plus("1e-40"), "zeros", "is not right to 50 digits"),
        ("W.0.0.num.1", plus("1e-40"), "digits", "the coefficient of s^2 is off"),
    ],
)
def test_a_false_claim(method, path, value, name, reason):
    assert reason in false(changed(result(SPECTRA[1], method), path, value))[name]


def test_a_point_of_the_axis_may_be_off_by_its_digits_and_no_more():
    data = result("(s^2 + 9)^2", digits=1)
    for real, wrong in [("0.3", []), ("-0.3", []), (plus("1e-100")("0.3"), ["zeros"])]:
        assert list(false(changed(data, "W_zeros.0.real", real))) == wrong
