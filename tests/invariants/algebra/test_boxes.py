import random
from itertools import combinations

import pytest
from flint import acb, acb_poly, arb

from spectralfactor_invariants.algebra.boxes import Evaluator, meeting
from spectralfactor_invariants.precision import working_precision


@pytest.mark.parametrize("degree", [0, 1, 47, 48, 49, 50, 200, 999])
def test_values_by_blocks_are_right_and_lose_few_bits(degree):
    draw = random.Random(degree)
    poly, z = acb_poly([draw.randint(1, 99) for _ in range(degree + 1)]), acb(0.7, 0.71)
    with working_precision(2000):
        true = poly(z), poly.derivative()(z)
    with working_precision(128):
        found = Evaluator(poly)(z)
    assert all(x.contains(y) and x.rel_accuracy_bits() > 85 for x, y in zip(found, true, strict=True))


def test_the_sweep_finds_every_two_boxes_that_meet():
    draw = random.Random(0)
    boxes = [acb(*(arb(draw.randint(0, 40), draw.choice([0, 0, 1, 5])) for _ in "xy")) for _ in range(150)]
    boxes.append(acb(1) / 0)
    pairs = [(j, k) for j, k in combinations(range(len(boxes)), 2) if boxes[j].overlaps(boxes[k])]
    assert len(pairs) > 200 and sorted(tuple(sorted(pair)) for pair in meeting(boxes)) == pairs
