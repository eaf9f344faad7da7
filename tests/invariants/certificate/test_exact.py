"""The forgeries here keep every other key of a valid file, so only the exact proof can catch them."""

import pytest

from tests.invariants.certificate.files import (
    COMPLEX,
    GOLDEN,
    PAIR,
    SHARED,
    SURD,
    WIDE,
    changed,
    false,
    plus,
    result,
    unproved,
)

HALF = "(z - 2)*(1/z - 2)"
IDENTITY = [["1", "0"], ["0", "1"]]


def with_core(data, rows, squares=None):
    """Each entry is a numerator and a denominator with rational coefficients."""
    core = [
        [{"num": [[str(c)] for c in num], "den": [[str(c)] for c in den]} for num, den in row] for row in rows
    ]
    return data | {
        "exact_W": {"field": None, "squares": [[x] for x in squares or ["1"] * len(rows)], "core": core}
    }


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("exact_W.field.modulus", ["1", "0", "-4"], "the modulus is reducible"),
        ("certificate.embedding.-1", plus(1), "the embedding is not the generator of Phi's field"),
        ("certificate.embedding", lambda x: [plus(0)(f"-{c}".replace("--", "")) for c in x], "the embedding"),
        ("exact_W.squares", [], "there must be 1 squares"),
        ("exact_W.squares.0", ["0"], "a square is not positive"),
        ("exact_W.squares.0", ["-1"], "a square is not positive"),
        ("exact_W.core", [], "it must be 1x1"),
        ("exact_W.core.0.0.den", [["0"]], "a denominator is not monic"),
        ("exact_W.core.0.0.den.1", ["1"], "a denominator does not divide Phi's"),
    ],
)
def test_what_is_no_real_rational_matrix(path, value, reason):
    (name, detail), *_ = false(changed(result(SURD), path, value)).items()
    assert name == "exact_form"
    assert detail.startswith(reason)


@pytest.mark.parametrize(
    ("path", "entry"),
    [("squares.0.-1", "1, 1"), ("core.1.0.num.0.-1", "1, 1"), ("core.1.1.num.0.-1", "2, 1")],
)
def test_the_smallest_change_breaks_the_product(path, entry):
    data = changed(result(PAIR), f"exact_W.{path}", plus("1e-200"))
    assert false(data) == {"product": f"entry ({entry}) differs"}


def test_a_conjugate_field_gives_the_factor_for_other_regions():
    assert list(false(changed(result(), "exact_W.field.root", lambda k: 1 - k))) == ["minimal"]


@pytest.mark.parametrize("phi", [GOLDEN, PAIR, SHARED, COMPLEX, SURD])
@pytest.mark.parametrize("key", ["poles", "zeros"])
def test_the_factor_for_other_regions(phi, key):
    data, other = result(phi), result(phi, **{key: "outside"})
    assert unproved(data) == unproved(other) == {}
    for kept, taken in [(data, other), (other, data)]:
        forged = kept | {name: taken[name] for name in ("W", "exact_W", "certificate")}
        assert list(false(forged)) == ["minimal"]


def test_a_delay_is_placed():
    assert false(with_core(result(HALF), [[([2, -1], [1])]])) == {
        "minimal": "W does not have the indices [0] at infinity"
    }
    assert false(with_core(result(HALF, poles="outside"), [[([2, -1], [1, 0])]])) == {
        "minimal": "W does not have the indices [0] at the origin"
    }


def test_a_factor_with_the_right_determinant_but_a_pole_too_many():
    """diag(b, 1/b) is para-unitary with determinant 1. Here it swaps the zeros of two rows."""
    data = result([[HALF, "0"], ["0", f"1/({HALF})"]])
    zero = ([0], [1])
    forged = with_core(data, [[([1, -2], [1, 0]), zero], [zero, ([1, 0], [1, -2])]])
    assert list(false(forged)) == ["minimal"]


def test_a_wide_factor_with_a_needless_zero():
    forged = with_core(result(WIDE), [[([1, -3], [1]), ([1, 0, 0], [1])]])
    assert list(false(forged)) == ["minimal"]


def test_the_factors_must_multiply_to_the_right_polynomial():
    data = changed(result(), "certificate.factors.0.1.-1", plus("1e-60"))
    assert false(data) == {"minimal": "the factors do not multiply to the right polynomial"}


def test_factors_that_are_too_coarse_prove_nothing():
    data = changed(result(HALF), "certificate.factors", [[["1"], ["-5/2"], ["1"]]])
    assert false(data) == {"minimal": "W does not have the indices [1] at certificate.roots[0]"}


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([[1, 0], [0, -1]], "a pivot is negative"),
        ([[0, 1], [1, 0]], "W is not an echelon matrix there"),
        ([["3/5", "-4/5"], ["4/5", "3/5"]], "W is not an echelon matrix there"),
    ],
)
def test_a_rotated_factor(rows, reason):
    forged = with_core(result(IDENTITY), [[([x], [1]) for x in row] for row in rows])
    assert false(forged) == {"representative": reason}


@pytest.mark.parametrize("poles", ["inside", "outside"])
@pytest.mark.parametrize("zeros", ["inside", "outside"])
def test_the_sign_is_taken_at_the_anchor(poles, zeros):
    data = result([[f"{HALF}*(2 - z - 1/z)", "0"], ["0", "1/((z + 3)*(1/z + 3))"]], poles=poles, zeros=zeros)
    assert unproved(data) == {}
    negated = changed(data, "exact_W.core.1.1.num", lambda f: [[f"-{c}".replace("--", "")] for (c,) in f])
    assert list(false(negated)) == ["representative"]


def test_a_radius_of_zero_is_proved_for_a_rational_coefficient():
    data = result("(z - 3)*(1/z - 3)/49")
    data["W"][0][0] |= {"num": ["3/7", "-1/7"], "num_radius": ["0", "0"]}
    assert unproved(data) == {}


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        (([1, -2, 0], [1, "-5/2", 1]), "an entry is not in lowest terms"),
        (([2, 0], [2, -1]), "a denominator is not monic"),
        (([1, 0], [0, 1, "-1/2"]), "a denominator is not monic"),
    ],
)
def test_the_right_function_in_the_wrong_terms(entry, reason):
    data = result(f"4/({HALF})")
    assert false(with_core(data, [[([1, 0], [1, "-1/2"])]])) == {}
    assert false(with_core(data, [[entry]])) == {"exact_form": reason}


def test_zero_is_written_over_one():
    data = changed(result([[HALF, "0"], ["0", "1"]]), "exact_W.core.0.1.den", [["1"], ["0"]])
    assert false(data) == {"exact_form": "an entry is not in lowest terms"}
