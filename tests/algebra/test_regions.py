import re

import pytest

import spectralfactor as sf
from spectralfactor.algebra.regions import choose
from spectralfactor.lemmas.spectrum import analyse
from spectralfactor.reading.regions import read_region
from tests.helpers import gram


def zeros_of(phi, *flip, side="inside"):
    return [str(z) for z in sf.factorize(phi, zeros={"side": side, "flip": list(flip)}).zeros]


@pytest.mark.parametrize("point", ["-0.381966", "-2.61803", "-2.618033988749895"])
def test_a_point_picks_a_pair_by_either_member_to_six_digits(point):
    assert zeros_of("z + 3 + 1/z", point) == ["-2.61803398875"]


@pytest.mark.parametrize("point", ["0.3+0.4j", "0.3-0.4j", "1.2+1.6j"])
def test_the_conjugate_is_flipped_too(point):
    assert zeros_of(gram("(20*z^2 - 12*z + 5)*(3*z - 1)"), point) == [
        "0.333333333333",
        "1.2+1.6j",
        "1.2-1.6j",
    ]


def test_naming_a_pair_twice_flips_it_once():
    assert zeros_of(gram("2*z - 1"), "1/2", "2") == ["2"]


def test_zero_picks_the_pair_at_infinity():
    phi = gram("1/(2*z - 1)")
    assert (zeros_of(phi), zeros_of(phi, "0"), zeros_of(phi, "0", side="outside")) == (
        ["0"],
        ["infinity"],
        ["0"],
    )


def test_a_point_that_picks_nothing_lists_the_pairs():
    with pytest.raises(sf.RegionError, match=r"0\.4 picks no pair of zeros; the pairs are \(0\.5, 2\)"):
        zeros_of(gram("2*z - 1"), "0.4")
    with pytest.raises(sf.RegionError, match="no zeros off the unit circle"):
        zeros_of(gram("z - 1"), "1")
    with pytest.raises(sf.RegionError, match="no pair of zeros"):
        zeros_of(gram("(3*z - 1)/(2*z - 1)"), "1/2")


def test_a_point_that_picks_two_needs_more_digits():
    phi = gram("(z - 1/2)*(z - 0.500001)")
    with pytest.raises(sf.RegionError, match=r"picks 2 pairs of zeros: .*0\.500001"):
        zeros_of(phi, "0.5")
    assert zeros_of(phi, "1/2") == ["0.500001", "2"]
    assert zeros_of(phi, "0.50000100") == ["0.5", "1.99999600001"]


def picked(phi, point, time="discrete"):
    """The pair that a flip point picks, as text."""
    pairs = analyse(sf.matrix(phi)).zero_pairs
    side = "inside" if time == "discrete" else "left"
    return str(choose(read_region({"side": side, "flip": [point]}, "zeros", time), pairs, "zeros").picks[0])


@pytest.mark.parametrize("gap", ["1e-20", "1e-50", "1e-200"])
def test_a_fraction_picks_the_pair_that_it_equals_however_near_another_is(gap):
    phi = gram(f"(z - 1/2)*(z - 1/2 - {gap})")
    assert set(picked(phi, "1/2").partition(",")[0]) == set("(0.5")
    with pytest.raises(sf.RegionError, match="picks 2 pairs"):
        picked(gram(f"(z - 1/2 + {gap})*(z - 1/2 - {gap})"), "1/2")


@pytest.mark.parametrize("gap", ["1e-11", "1e-50", "1e-200"])
def test_five_more_digits_of_agreement_pick_a_pair(gap):
    assert picked(gram(f"(z - 1/2 - {gap})*(z - 1/2 - 1e-6)"), "1/2").startswith("(0.5000000000")


def test_four_more_digits_do_not():
    with pytest.raises(sf.RegionError, match="picks 2 pairs"):
        picked(gram("(z - 1/2 - 1e-10)*(z - 1/2 - 1e-6)"), "1/2")


@pytest.mark.parametrize(
    ("factor", "point"),
    [
        ("z - 0.300003 - {}", "3/10"),
        ("(z - 0.300003 - {})^2 + 0.400004^2", "3/10+2/5j"),
        ("(z - 0.3 - sqrt(12.5e-12) - {})^2 + (0.4 + sqrt(12.5e-12))^2", "3/10+2/5j"),
    ],
)
def test_the_rim_counts_as_near_and_nothing_beyond_it_does(factor, point):
    assert picked(gram(factor.format(0)), point).startswith("(0.30000")
    with pytest.raises(sf.RegionError, match="picks no pair"):
        picked(gram(factor.format("1e-150")), point)


@pytest.mark.parametrize("factor", ["(z - 1/3)*(z - 1/3 - 1e-60)", "(4*z^2 + z + 1)*(4*z^2 + z + 1 + 1e-60)"])
def test_close_pairs_are_told_apart_and_can_be_named(factor):
    phi = gram(factor)
    zeros = [
        zero for zero in sf.factorize(phi, method="certified", digits=5).zeros if complex(zero).imag >= 0
    ]
    with pytest.raises(sf.RegionError) as refusal:
        picked(phi, str(zeros[0]))
    listed = re.findall(r"\((\S+), (\S+)\)", str(refusal.value))
    assert len({text for pair in listed for text in pair}) == 4
    for pair in listed:
        assert picked(phi, pair[0]) == picked(phi, pair[1]) == "({}, {})".format(*pair)
    assert {picked(phi, zero) for zero in zeros} == {"({}, {})".format(*pair) for pair in listed}
    for zero in zeros:
        moved = sf.factorize(phi, zeros={"side": "inside", "flip": zero}, method="certified", digits=5)
        [stayed] = [x for x in moved.zeros if x.side == "inside" and complex(x).imag >= 0]
        assert picked(phi, stayed) != picked(phi, zero)


def test_a_zero_on_the_circle_does_not_pick_its_neighbour():
    phi = gram("(z - 1)*(z - 0.9999999)")
    with pytest.raises(sf.RegionError, match="1 is on the unit circle"):
        picked(phi, sf.factorize(phi).zeros[-1])


def test_in_continuous_time_points_are_values_of_s():
    phi = gram("(3*z + 1)/(z - 1/5)^2")  # zeros at s = -2 and -1
    assert picked(phi, "-2", "continuous") == picked(phi, "2.00001", "continuous") == "(-2, 2)"
    assert picked(phi, "-1", "continuous") == picked(phi, "1", "continuous") == "(-1, 1)"
    with pytest.raises(sf.RegionError, match=r"0 picks no pair of zeros; the pairs are .*\(-2, 2\)"):
        picked(phi, "0", "continuous")
    with pytest.raises(sf.RegionError, match="infinity is on the imaginary axis"):
        picked(phi, "inf", "continuous")
