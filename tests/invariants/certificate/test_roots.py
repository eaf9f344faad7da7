from fractions import Fraction

import pytest
from flint import arb_poly, fmpq

from spectralfactor_invariants.certificate.balls import bounds, decide, rectangle
from spectralfactor_invariants.certificate.document import Box
from spectralfactor_invariants.certificate.report import Refuted
from spectralfactor_invariants.certificate.roots import Enclosed, Root, isolate, origin, owners, reflections
from spectralfactor_invariants.errors import UndecidedError
from spectralfactor_invariants.limits import Limits, applied
from tests.invariants.certificate.files import field, poly

TINY = Fraction(1, 10**100)


def found(f, *boxes):
    rational = [[fmpq(*Fraction(x).as_integer_ratio()) for x in box] for box in boxes]
    with applied(Limits(precision_bits=2048)):
        return isolate(field(), f, [Box(f"box {k}", *box) for k, box in enumerate(rational)], 256)


def test_enclosures_are_sharp_and_hold_the_root():
    real, upper = found(poly(1, 0, 0, -2), ("1.25", 0, "0.1"), ("-0.6", "1.1", "0.1"))
    assert (real.count, upper.count) == (1, 2)
    (low, high), imag = rectangle(decide(real.enclose, "it", 512))
    assert low**3 < 2 < high**3 < low**3 + fmpq(1, 2**495)
    assert imag == (0, 0)
    excess = decide(lambda bits: upper.enclose(bits) ** 3 - 2, "it", 512)
    assert excess.contains(0)
    assert bounds(abs(excess))[1] < fmpq(1, 2**490)
    assert decide(origin().enclose, "it").is_zero()
    assert origin().count == 1


@pytest.mark.parametrize(
    ("boxes", "reason"),
    [
        ([(0, 1, "0.1")], "there are 4, apart from 0 and infinity, and boxes for 2"),
        ([(0, 1, "0.1"), (0, 2, 0)], "box 1 has no positive radius"),
        ([(0, 1, "0.1"), (0, -2, "0.1")], "box 1 is neither real nor above"),
        ([(0, 1, 1), (0, 3, "0.1")], "box 0 is neither real nor above"),
        ([(0, 1, "0.1"), (0, 1, "0.1")], "box 0 and box 1 overlap"),
        ([(0, 1, "0.5"), (0, 2, "0.5")], "box 0 and box 1 overlap"),
        ([(0, 2, "0.5"), (0, 1, "0.5")], "box 0 and box 1 overlap"),
        ([(0, 1, "0.1"), ("0.0051", 2, "0.01")], "centre of box 1 is longer than half its radius"),
        ([(0, 1, "0.1"), (0, 0, "0.1"), (5, 0, "0.1")], "centre of box 1"),
    ],
)
def test_boxes_that_do_not_isolate(boxes, reason):
    with pytest.raises(Refuted, match=reason):
        found(poly(1, 0, 5, 0, 4), *boxes)


def test_a_step_of_half_the_radius_is_allowed():
    assert len(found(poly(1, -1), (2, 0, 2))) == 1


@pytest.mark.parametrize("centre", ["1.12", "0.88"])
def test_a_short_step_alone_proves_nothing(centre):
    """Far from a cluster the step is a fraction of the way, and it leads out of the box."""
    f = poly(1, -1) * poly(1, "-1.001") * poly(1, "-0.999")
    with pytest.raises(UndecidedError, match="isolating the roots"):
        found(f, (centre, 0, "0.1"), ("1.001", 0, "1e-5"), ("0.999", 0, "1e-5"))


def test_a_box_finer_than_the_first_precision():
    assert len(found(poly(3, -1), (Fraction(1, 3), 0, TINY**2))) == 1


def test_sides_are_exact():
    near = 1 - TINY
    f = poly(1, -near) * poly(1, -1 / near) * poly(5, 6, 5) * poly(1, 0, 4) * poly(4, 0, 1)
    centres = [(near, 0), (1 / near, 0), ("-0.6", "0.8"), (0, 2), (0, "0.5")]
    roots = found(f, *((*centre, TINY / 100 if centre[1] == 0 else "0.01") for centre in centres))
    assert [(roots.index(b), side) for b, side in reflections(roots)] == [
        (1, "inside"),
        (0, "outside"),
        (2, "circle"),
        (4, "outside"),
        (3, "inside"),
    ]


def test_a_reflection_near_the_edge_of_another_box():
    """The first box ends just short of 3, which is the reflection of its own root."""
    roots = found(poly(3, -10, 3), (Fraction(1, 3), 0, Fraction(8, 3) - TINY), (3, 0, TINY / 2))
    assert reflections(roots)[0] == (roots[1], "inside")


def test_owners():
    third = Fraction(1, 3)
    factors = [poly(1, -third - TINY), poly(1, -third)]
    roots = found(factors[0] * factors[1], (third, 0, TINY / 9), (third + TINY, 0, TINY / 9))
    assert owners(field(), factors, roots) == [1, 0]
    assert owners(field(), factors, found(factors[1], (third, 0, 1))) == [1]


def test_the_disc_has_the_degree_times_the_step_as_its_radius():
    """At 8 bits no step is taken. From 2, the step for 4z^2 - 4 is 3/4."""
    root = Root(Box("box", fmpq(2), fmpq(0), fmpq(2)), lambda _: Enclosed(arb_poly([-4, 0, 4])))
    assert float(decide(root.enclose, "it", 8).real.rad()) == pytest.approx(1.5)


def test_a_root_is_refined_only_when_more_precision_is_asked_for():
    asked, f = [], Enclosed(arb_poly([-1, 0, 1]))
    root = Root(Box("box", fmpq(1), fmpq(0), fmpq(1)), lambda bits: asked.append(bits) or f)
    for bits in (64, 64, 128, 64):
        assert decide(root.enclose, "it", bits) == 1
    assert asked == [64, 128]
