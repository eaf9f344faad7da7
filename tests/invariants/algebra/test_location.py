import pytest
from flint import acb, arb

import spectralfactor as sf
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.regions import Choice
from spectralfactor.algebra.roots import roots_of
from spectralfactor_invariants.algebra.location import _side, holds_origin, poles_lie_in, roots_lie_in, sides
from spectralfactor_invariants.limits import applied
from tests.helpers import M, P, changed

INSIDE, OUTSIDE = Choice("inside"), Choice("outside")
SALEM = "z^4 - z^3 - z^2 - z + 1"


def flipping(side, *texts, strict=False):
    roots = (next(root for root in roots_of(P(text).monic()) if root.side == "inside") for text in texts)
    return Choice(side, tuple(roots), strict=strict)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("3*z^2", set()),
        ("z*(2*z - 1)^3", {"inside"}),
        ("(z^2 + z + 1)^2", {"circle"}),
        ("z^2 + 3*z + 1", {"inside", "outside"}),
        (SALEM, {"inside", "circle", "outside"}),
        ("z^2 + z + 1 - 10^(-100)", {"inside"}),
        ("(z^2 + z + 1 + 10^(-100))*(z^2 + z + 1)", {"outside", "circle"}),
        ("z^2 + (2 + 10^(-90))*z + 1", {"inside", "outside"}),
        ("(z^2 + z + 1)^2 + 10^(-90)*z^2", {"inside", "outside"}),
        ("z^2 + sqrt(2)*z + 1", {"circle"}),
    ],
)
def test_sides(text, expected):
    assert sides(P(text)) == expected


@pytest.mark.parametrize(
    ("text", "region", "expected"),
    [
        ("z*(z + 1)*(2*z - 1)", INSIDE, True),
        ("z + 1", Choice("inside", strict=True), False),
        ("2*z + 1", Choice("inside", strict=True), True),
        ("z", OUTSIDE, False),
        ("z", Choice("outside", origin_flipped=True), True),
        ("z - 2", INSIDE, False),
        ("z - 2", OUTSIDE, True),
        ("(z - 2)^2*(3*z - 1)", flipping("inside", "2*z - 1"), True),
        ("2*z - 1", flipping("inside", "2*z - 1"), False),
        ("(z - 2)*(2*z - 1)", flipping("inside", "2*z - 1"), False),
        ("(z - 2)*(z - 3)", flipping("inside", "2*z - 1"), False),
        ("(z - 2)*(z - 3)", flipping("inside", "2*z - 1", "3*z - 1"), True),
        ("z - 2 - 10^(-80)", flipping("inside", "2*z - 1"), False),
        ("4*z^2 + 1", flipping("outside", "4*z^2 + 1"), True),
        ("z^2 + 4", flipping("outside", "4*z^2 + 1"), False),
        ("z^2 - z - 1", flipping("outside", "z^2 - z - 1"), True),
        ("z^2 + z - 1", flipping("inside", "z^2 - z - 1"), True),
        ("z^2 - (1 - sqrt(13))/2*z + 1", flipping("inside", SALEM), True),
        ("z^2 - (1 - sqrt(13))/2*z + 1", flipping("inside", SALEM, strict=True), False),
        ("z + 1 + 10^(-60)", flipping("inside", "z + 1/(1 + 10^(-60))"), True),
    ],
)
def test_roots_lie_in(text, region, expected):
    assert roots_lie_in(P(text), region) is expected


def test_roots_of_one_family_that_are_very_close_are_told_apart():
    family = "(z - 1/2)^2 - 2*10^(-120)"
    region = flipping("outside", family)
    found = [roots_lie_in(P(f"z - 1/2 {sign} sqrt(2)*10^(-60)"), region) for sign in "+-"]
    assert sorted(found) == [False, True]


def test_a_box_that_meets_the_circle_is_not_on_it_while_its_reflection_meets_another():
    def boxes(*middles):
        return [acb(arb(z.real, 0.03), arb(z.imag, 0.03)) for m in middles for z in (m, m.conjugate())]

    pair, single = boxes(0.98j, 1.05j), boxes(0.98j)
    assert (_side(pair[0], pair, closed=True), _side(single[0], single, closed=True)) == ("", "circle")
    assert _side(single[0], single, closed=False) == ""


def test_the_pole_at_infinity_counts():
    assert (holds_origin(INSIDE), holds_origin(OUTSIDE)) == (True, False)
    for text, inside, outside in (("[0, z]", False, True), ("[1, 1/z]", True, False), ("[0, 1]", True, True)):
        assert (poles_lie_in(M(text), INSIDE), poles_lie_in(M(text), OUTSIDE)) == (inside, outside)


@pytest.mark.parametrize("hints", [[0.5, 0.5], [0.5], [0.5, 0.7], [0.5, 0.4 + 0.1j]])
def test_false_hints_never_pass_for_roots(hints, monkeypatch):
    liar = changed(None, roots=lambda bits: [acb(z) for z in hints[:count]])
    count, real = len(hints), Poly.isolation
    monkeypatch.setattr(Poly, "isolation", lambda self: liar if self.degree == 2 else real(self))
    with applied(sf.Limits(precision_bits=256)), pytest.raises(sf.UndecidedError, match="locating the roots"):
        sides(P("(z - 1/2)*(z - 3)"))
