import pytest

import spectralfactor as sf
from spectralfactor_invariants.certificate import verify

SALEM = "(z^2 - z - 1 - 1/z + z^-2)^2"


@pytest.mark.parametrize("method", ["exact", "certified"])
@pytest.mark.parametrize(
    ("phi", "count"),
    [
        ("z + 3 + 1/z", 0),
        ("sqrt(8)*(z + 1/z) + 7", 1),
        ("z + 1/z + sqrt(2) + sqrt(3)", 2),
        ("z + 1/z + 1 + sqrt(2 + sqrt(2))", 2),
        ("1/(z + 1/z + 1 + rootof(1, 0, 0, -2, 0))", 1),
        ([["sqrt(2)", "0"], ["0", "sqrt(3)*(z + 3 + 1/z)"]], 2),
        ([["sqrt(2)", "z"], ["1/z", "rootof(1, 0, -3, 1, 2)"]], 2),
    ],
)
def test_each_radical_has_a_value(phi, count, method):
    for form in ("W*W", "WW*"):
        data = sf.factorize(phi, method=method, form=form).to_json(certificate=True)
        assert len(data["certificate"]["radicals"]) == count
        assert verify(data).ok


@pytest.mark.parametrize(
    ("phi", "degrees"),
    [
        ("2 + z + 1/z", [1]),
        ("z + 3 + 1/z", [1, 1]),
        (SALEM, [1, 1, 2]),
        (f"1/{SALEM}", [1, 1, 2]),
        ([["z + 3 + 1/z", "0"], ["0", "(z + 3 + 1/z)^-2"]], [1, 1]),
    ],
)
def test_factors_part_the_roots_that_w_treats_differently(phi, degrees):
    data = sf.factorize(phi, zeros="outside").to_json(certificate=True)
    assert sorted(len(factor) - 1 for factor in data["certificate"]["factors"]) == degrees
    assert verify(data).ok
