from fractions import Fraction

import pytest

import spectralfactor as sf
from spectralfactor_invariants.certificate import verify


def boxes(*factors):
    phi = "*".join(f"({f})*({f.replace('z', '(1/z)')})" for f in factors)
    data = sf.factorize(phi, method="certified", digits=3).to_json(certificate=True)
    assert verify(data).ok
    return data["certificate"]["roots"]


def test_a_box_holds_its_root():
    inner, outer = boxes("z - 3")
    assert abs(Fraction(inner["real"]) - Fraction(1, 3)) * 10 < Fraction(inner["radius"]) < 1e-15
    assert outer == {"real": "3", "imag": "0", "radius": "3e-15"}


@pytest.mark.parametrize(
    ("factors", "count"),
    [
        (["z - 1 + 1e-100"], 2),
        (["z - 3", "z - 3 - 1e-60"], 4),
        (["(z - 3)^2 + 1e-120"], 2),
        (["z^2 + 4", "z^2 + 4 + 1e-60"], 4),
        (["z - 1e-300"], 2),
    ],
)
def test_close_roots_get_more_digits(factors, count):
    assert len(boxes(*factors)) == count
