from fractions import Fraction

import pytest
from flint import fmpq

from spectralfactor_invariants.certificate.balls import decide
from spectralfactor_invariants.certificate.enclosure import Enclosure
from tests.invariants.certificate.files import COMPLEX, GOLDEN, PAIR, SHARED, SURD, false, placed, result


def gram(W):
    """The text of W* W."""
    n = len(W[0])
    entry = "({})*({})".format
    return [
        [" + ".join(entry(w[i].replace("z", "(1/z)"), w[j]) for w in W) for j in range(n)] for i in range(n)
    ]


# Each W is the documented representative for its regions: (numerators, denominator, poles, zeros).
KNOWN = [
    ([[[2, -1]]], [1, 0], "inside", "inside"),
    ([[[1, -1, "1/2"]]], [1, 0, "1/4"], "inside", "inside"),
    ([[[3, -3]]], [1, -2], "outside", "outside"),
    ([[[0, 0], [1, 0], [2, 1]]], [1, 0], "inside", "inside"),
    ([[[0, 1], [2, 1], [3, 0]]], [1, 0], "inside", "inside"),
    ([[[1, 0], [0, 2], [3, 1]], [[0, 1], [0, 0], [2, 0]]], [1, 0], "inside", "inside"),
    ([[[2, 1], [1, 0]], [[0, 1], [3, 1]]], [1, 0], "inside", "inside"),
    ([[[1, 2], [0, 1]], [[1, 0], [1, 3]]], [1], "outside", "outside"),
    ([[[2, 0], [1, 1]], [[0, -1], [2, 0]]], [1, 0], "inside", "inside"),
    ([[[1, -1, "1/4"], [0, 1, 0]], [[0, 0, 0], [1, 0, 0]]], [1, 0, 0], "inside", "inside"),
]


def text(coefficients):
    return " + ".join(f"({c})*z^{k}" for k, c in enumerate(coefficients[::-1]))


@pytest.mark.parametrize(("nums", "den", "poles", "zeros"), KNOWN)
def test_a_known_factor_is_enclosed(nums, den, poles, zeros):
    rows = gram([[f"({text(num)})/({text(den)})" for num in row] for row in nums])
    found = decide(Enclosure(*placed(rows, poles=poles, zeros=zeros)).enclose, "W")
    for found_row, row in zip(found, nums, strict=True):
        for entry, num in zip(found_row, row, strict=True):
            padded = entry[0] + [(0, 0)] * (len(num) - len(entry[0]))
            for (low, high), c in zip(padded + entry[1], num[::-1] + den[::-1], strict=True):
                assert low <= fmpq(*Fraction(c).as_integer_ratio()) <= high <= low + fmpq(1, 10**60)


TWINS = [[GOLDEN, f"z*({GOLDEN})"], [f"({GOLDEN})/z", GOLDEN]]
MIXED = [["(2 - z - 1/z)*(z + 4 + 1/z)", "z^2 - z"], ["z^-2 - 1/z", "3/(z + 3 + 1/z) + 1"]]


@pytest.mark.parametrize("phi", [GOLDEN, PAIR, SHARED, TWINS, COMPLEX, SURD, MIXED])
@pytest.mark.parametrize("poles", ["inside", "outside"])
def test_only_the_factor_for_the_regions_is_accepted(phi, poles):
    data = result(phi, "certified", poles=poles)
    other = result(phi, "certified", poles=poles, zeros="outside")
    assert false(data) == false(other) == {}
    for kept, taken in [(data, other), (other, data)]:
        assert "digits" in false(kept | {"W": taken["W"]})


def test_a_rotated_factor_is_refuted():
    data = result(PAIR, "certified")
    assert list(false(data | {"W": data["W"][::-1]})) == ["digits", "radii"]
