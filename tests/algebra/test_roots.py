from collections import Counter
from itertools import combinations

import pytest
from flint import acb_poly, arb, fmpq
from scipy.signal import firwin

import spectralfactor as sf
from spectralfactor.algebra.factoring import primes_of
from spectralfactor.algebra.field import QQ
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.roots import roots_of
from spectralfactor.algebra.splitting import Partition
from spectralfactor_invariants.algebra.boxes import Evaluator
from spectralfactor_invariants.limits import applied
from spectralfactor_invariants.precision import working_precision
from tests.helpers import P


@pytest.mark.parametrize(
    ("text", "inside", "circle", "outside", "real"),
    [
        ("z", 1, 0, 0, 1),
        ("z + 1", 0, 1, 0, 1),
        ("z^4 - z^3 - z^2 - z + 1", 1, 2, 1, 2),
        ("z^10 + z^9 - z^7 - z^6 - z^5 - z^4 - z^3 + z + 1", 1, 8, 1, 2),  # Lehmer's
        ("z^2 - sqrt(2)*z + 1", 0, 2, 0, 0),
        ("z^2 + z + 1 - 10^(-100)", 2, 0, 0, 0),
        ("z^2 + (2 + 10^(-200))*z + 1", 1, 0, 1, 2),
        ("z^2 + (2 - 10^(-200))*z + 1", 0, 2, 0, 0),
        ("(z^2 + z + 1)^2 + 10^(-200)*z^2", 2, 0, 2, 0),
        ("(z^2 + sqrt(3)*z + 1)^2 - 10^(-200)*sqrt(3)*z^2", 0, 4, 0, 0),
        ("z^3 + 10^400*z^2 + 1", 2, 0, 1, 1),
        ("z^64 + 1", 0, 64, 0, 0),
    ],
)
def test_each_root_is_placed_exactly(text, inside, circle, outside, real):
    prime = P(text)
    roots = roots_of(prime)
    counts = Counter(root.side for root in roots for _ in range(root.count))
    assert (counts["inside"], counts["circle"], counts["outside"]) == (inside, circle, outside)
    assert sum(root.is_real for root in roots) == real
    with working_precision(2000):
        rebuilt = acb_poly.from_roots([z for root in roots for z in root.balls(1000)])
        for ours, true in zip(rebuilt.coeffs(), prime.ball(1500).coeffs(), strict=True):
            assert ours.real.overlaps(true)
            assert ours.rad() < arb("1e-250") * (1 + abs(true)) * 10**prime.degree * (
                1 + abs(prime.ball(64)[2])
            )


def test_roots_too_close_for_the_cap_are_undecided():
    with applied(sf.Limits(precision_bits=200)), pytest.raises(sf.UndecidedError, match="precision_bits=200"):
        roots_of(P("z^2 + (2 + 10^(-200))*z + 1"))


@pytest.mark.parametrize(
    ("text", "degree"),
    [
        ("z^2 + 3*z + 1", 2),
        ("z^24 + 3*z^12 + 1", 2),
        ("z^4 - z^3 - z^2 - z + 1", 4),
        ("z^4 + z^3 + 7*z^2 + z + 1", 4),
    ],
)
def test_splitting_by_side(text, degree):
    prime, groups = P(text), {}
    for root in roots_of(prime):
        groups.setdefault(root.side, []).append(root)
    partition = Partition(prime, groups, {"inside": "outside"})
    field, parts = partition.split(QQ)
    assert field.degree == partition.degree_bound() == degree
    assert parts["inside"] * parts["outside"] * parts.get("circle", 1) == prime
    for side, part in parts.items():
        assert all(part.ball(80)(root.ball(80)).contains(0) for root in groups[side])


@pytest.mark.parametrize(
    ("text", "most"),
    [
        ("z^2 + (2 + 1e-3000)*z + 1", 500),
        ("(z + 1)^8 + 1e-400*z^4", 2000),
        ("((z^2 + z + 1)^2 + 1e-300*z^2)^2 + 1e-1200*z^4", 4000),
    ],
)
def test_a_cluster_costs_few_evaluations(text, most, monkeypatch):
    points, evaluate = [], Evaluator.__call__
    monkeypatch.setattr(Evaluator, "__call__", lambda self, z: points.append(z) or evaluate(self, z))
    boxes = P(text).isolation().boxes
    assert len(boxes) == P(text).degree and not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert len(points) < most


@pytest.mark.parametrize("window", ["hamming", "blackman", ("kaiser", 30)])
def test_the_roots_of_a_long_filter_are_flints(window):
    prime = Poly.of([fmpq(*x.as_integer_ratio()) for x in firwin(151, 0.3, window=window).tolist()])
    ours = prime.isolation().roots(100)
    with working_precision(100):
        theirs = [z for z, _ in prime.flat.complex_roots()]
    assert sorted(k for z in ours for k, w in enumerate(theirs) if z.overlaps(w)) == list(range(150))


def test_likely_factors_change_no_factorization():
    f, g = P("z^60 + 3*z + 1/7"), P("(z^2 + z + 1)*(z - 2)")
    whole = f * f.reverse() * g**2 * P("z^2*(z^3 - 5)")
    plain = primes_of(whole, QQ)
    for likely in ([f * g * P("z")], [P("z^4 - 7")], [P("0*z")], [P("z - sqrt(2)")], [f, f]):
        found = primes_of(whole, QQ, likely)
        assert len(found) == len(plain) == 6 and set(found) == set(plain)
