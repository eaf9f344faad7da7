import pytest

from spectralfactor_invariants.certificate import verify
from tests.invariants.certificate.files import (
    GOLDEN,
    METHODS,
    PAIR,
    SURD,
    changed,
    false,
    plus,
    result,
    unproved,
)

HALF = "(z - 2)*(1/z - 2)"  # W = (2z - 1)/z
THIRD = "(z - 3)*(1/z - 3)"  # W = (3z - 1)/z


def stating(data, **entry):
    return changed(data, "W.0.0", written(**{"den": ["1", "0"], **entry}))


def written(**entry):
    """The radii are wide unless they are given."""
    return {f"{part}_radius": ["9"] * len(entry[part]) for part in ("num", "den")} | entry


def detail(data, name):
    return next(claim.detail for claim in verify(data).claims if claim.name == name)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("form", ["W*W", "WW*"])
@pytest.mark.parametrize(("part", "k"), [("num", 0), ("num", 1), ("den", 1)])
def test_wide_radii_do_not_rescue_a_wrong_digit(method, form, part, k):
    data = changed(result(PAIR, method, form=form), f"W.0.0.{part}.{k}", plus("1e-40"))
    assert "radii" in false(data)
    wrong = false(changed(data, f"W.0.0.{part}_radius", ["1", "1"]))
    assert (
        wrong["digits"]
        == f"in W[0][0].{part}, the coefficient of z^{1 - k} is off by more than the digits allow"
    )
    assert "radii" not in wrong


@pytest.mark.parametrize("method", METHODS)
def test_digits_that_the_file_does_not_have(method):
    assert "digits" in false(result(GOLDEN, method) | {"digits": 53})
    assert unproved(result(GOLDEN, method) | {"digits": 5}) == {}


@pytest.mark.parametrize("method", METHODS)
def test_digits_are_relative_to_the_largest_coefficient(method):
    data = result(HALF, method, digits=1)
    for edge, past in [("-0.8", "-0.7999"), ("-1.2", "-1.2001")]:
        assert unproved(stating(data, num=["2", edge])) == {}
        assert list(false(stating(data, num=["2", past]))) == ["digits"]


@pytest.mark.parametrize("method", METHODS)
def test_missing_leading_coefficients_are_zeros(method):
    data = result(HALF, method)
    assert unproved(stating(data, num=["0", "2", "-1"], num_radius=["0", "0", "0"])) == {}
    assert "z^2" in false(stating(data, num=["1e-40", "2", "-1"]))["digits"]
    wrong = false(stating(data, num=["-1"], num_radius=["0"]))
    assert "z^1" in wrong["digits"]
    assert wrong["radii"] == "in W[0][0].num, the coefficient of z^1 is left out, and is not 0"


@pytest.mark.parametrize("method", METHODS)
def test_a_coefficient_below_the_digits_cannot_be_left_out(method):
    data = result("(z + 100)*(1/z + 100)", method, poles="outside", zeros="outside", digits=1)
    assert list(false(stating(data, num=["100"], den=["1"]))) == ["radii"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("den", [["1.01", "0"], ["0", "1", "0"], ["1e-9", "1", "0"]])
def test_a_denominator_is_monic_and_of_its_true_degree(method, den):
    data = stating(result(HALF, method, digits=1), num=["2", "-1"], den=den)
    assert false(data) == {"digits": "W[0][0].den is not monic of degree 1"}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("radius", ["0", "1e-60", "-1"])
def test_a_radius_that_is_too_small(method, radius):
    assert false(changed(result(GOLDEN, method), "W.0.0.num_radius.1", radius)) == {
        "radii": "in W[0][0].num, the coefficient of z^0 is off by more than its radius"
    }


def test_radii_must_match_their_coefficients():
    data = changed(result(), "W.0.0.den_radius", ["0"])
    assert false(data) == {"radii": "W[0][0].den and its radii differ in length"}


def test_a_tiny_radius_is_proved_by_more_precision():
    data = stating(result(THIRD, "certified"), num=["3", "-1"], num_radius=["1e-300", "1e-300"])
    assert unproved(data) == {}
    assert list(false(changed(data, "W.0.0.num.1", plus("2e-300")))) == ["radii"]


def test_balls_cannot_prove_a_radius_of_zero():
    data = stating(result(THIRD, "certified"), num=["3", "-1"], num_radius=["0", "0"])
    assert unproved(data) == {"radii": "consistent"}
    assert detail(data, "radii").startswith("that is, neither proved nor refuted for 2 of them")
    assert list(false(changed(data, "W.0.0.num.1", plus("1e-300")))) == ["radii"]


def test_an_exact_result_is_never_left_consistent():
    value = result(digits=200)["W"][0][0]["num"]
    assert list(false(stating(result(), num=value, num_radius=["0", "0"]))) == ["radii"]


@pytest.mark.parametrize(
    ("method", "size", "accepted"),
    [("exact", "1e-300", False), ("certified", "1.1e-10", False), ("certified", "0.9e-10", True)],
)
def test_a_small_numerator_is_not_zero(method, size, accepted):
    """W = [[1000, size], [0, 1]], whose second column has size 1."""
    data = result([["1e6", f"1000*{size}"], [f"1000*{size}", f"1 + {size}^2"]], method, digits=5)
    assert ("digits" not in false(changed(data, "W.0.1", written(num=["0"], den=["1"])))) == accepted


@pytest.mark.parametrize("form", ["W*W", "WW*"])
def test_only_a_zero_channel_is_written_as_zero(form):
    data = result([["1", "1e-40"], ["1e-40", "1e-80"]], "certified", digits=5, form=form)
    wrong = false(changed(data, "W.-1.-1", written(num=["0"], den=["1"])))
    assert "all the others of that channel are written as 0" in wrong["digits"]
    assert unproved(result([["3", "0"], ["0", "0"]], "certified", form=form)) == {}


def test_no_row_is_written_as_zero():
    data = result([["1", "1"], ["1", "1 + 1e-80"]], "certified", digits=5)
    wrong = false(changed(data, "W.1.1", written(num=["0"], den=["1"])))
    assert wrong == {"digits": "as written, W loses rank at W[1][0].num"}


@pytest.mark.parametrize(
    ("num", "size"),
    [
        ("2", "0"),
        ("2.0001", "below 1e-3"),
        ("1.99992", "below 1e-3"),
        ("1.99997", "below 1e-4"),
        ("2.2", "below 1e0"),
    ],
)
def test_the_residual_is_reported(num, size):
    data = stating(result("4", "certified", digits=1), num=[num], den=["1"])
    assert detail(data, "residual") == f"the relative residual is {size}"


def test_the_residual_may_be_as_large_as_the_digits_allow():
    """|u^2 - 4| <= 0.21 u^2 + 0.21 * 4 for u from 1.617 to 2.475."""
    data = result("4", "certified", digits=1)
    for num, allowed in [("2.475", True), ("2.476", False), ("1.617", True), ("1.616", False)]:
        assert ("residual" not in false(stating(data, num=[num], den=["1"]))) == allowed


@pytest.mark.parametrize("phi", [PAIR, SURD])
def test_the_residual_refutes_without_the_enclosure(phi):
    data = result(phi, "certified")
    n = len(data["phi"])
    wrong = false(changed(data, "W.0.-1.num.0", plus("1e-45")))
    assert wrong["residual"] == f"entry ({n}, 1) is too far off"


def test_the_denominator_is_shared_and_not_zero():
    data = result(PAIR, "certified")
    assert false(changed(data, "W.1.1.den", ["2", "0"]))["residual"] == "the denominators differ"
    assert (
        false(stating(result(GOLDEN, "certified"), num=["0"], den=["0"]))["residual"]
        == "the denominator is zero"
    )


@pytest.mark.parametrize("value", ["3.01", "2.99"])
def test_a_tie_on_either_side_is_only_consistent(value):
    data = stating(result(THIRD, "certified", digits=2), num=[value, "-1"], num_radius=["0.01", "1"])
    assert unproved(data) == {"radii": "consistent"}
    assert unproved(changed(data, "W.0.0.num_radius.0", plus("1e-60"))) == {}


def test_a_near_tie_is_refined_in_step_with_the_length_of_phi():
    data = result(f"{THIRD} + 1e-900", "certified")
    assert list(false(stating(data, num=["3", "-1"], num_radius=["0", "0"]))) == ["radii"]
