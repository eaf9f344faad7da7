import json
from fractions import Fraction

import pytest

import spectralfactor as sf
from spectralfactor.reading.problem import problem_from_json
from spectralfactor_invariants.certificate import verify

KEYS = ["format", "phi", "poles", "zeros", "form", "rank", "mcmillan_degree", "exact", "method", "digits"]
KEYS += ["W", "W_poles", "W_zeros"]


def test_keys():
    assert list(sf.factorize("z + 3 + 1/z", method="certified").to_json()) == KEYS
    assert list(sf.factorize("z + 3 + 1/z").to_json()) == [*KEYS, "exact_W"]
    assert list(sf.factorize("z + 3 + 1/z").to_json(certificate=True)) == [*KEYS, "exact_W", "certificate"]


@pytest.mark.parametrize("method", ["exact", "certified"])
def test_each_coefficient_is_within_its_radius(method):
    [[entry]] = sf.factorize("(z - 3)*(1/z - 3)/49", method=method, digits=20).to_json()["W"]
    assert entry["den"] == ["1", "0"]
    for value, radius, true in zip(entry["num"], entry["num_radius"], ["3/7", "-1/7"], strict=True):
        assert abs(Fraction(value) - Fraction(true)) <= Fraction(radius) < Fraction(1, 10**21)


def test_poles_and_zeros():
    data = sf.factorize("(z^2 + 4)*(z^-2 + 4)*(z + 2 + 1/z)^2", poles="outside").to_json()
    assert data["W_poles"] == [{"real": "inf", "imag": "0", "side": "outside", "indices": [-4]}]
    assert [tuple(point.values()) for point in data["W_zeros"]] == [
        ("-1", "0", "circle", [2]),
        ("0", "0.5", "inside", [1]),
        ("0", "-0.5", "inside", [1]),
    ]


def test_a_result_opens_as_its_problem():
    zeros = {"side": "inside", "flip": ["-0.381966"], "strict": True}
    first = sf.factorize("z + 3 + 1/z", zeros=zeros, form="WW*").to_json(certificate=True)
    assert problem_from_json(json.loads(json.dumps(first))).to_json() == {
        "phi": first["phi"],
        "poles": "inside",
        "zeros": zeros,
        "form": "WW*",
    }


def test_repairs_are_recorded():
    data = sf.factorize("z + 3 + 1.0000000001/z", symmetrize=True).to_json(certificate=True)
    assert [repair["remedy"] for repair in data["repairs"]] == ["symmetrize"]
    assert verify(data).ok


def test_a_certified_radius_is_zero_only_where_the_form_of_w_says_so():
    """W = [2 - 1/z, 0, 0; 0, 1, 1; 0, 0, 1]."""
    phi = [["5 - 2z - 2/z", 0, 0], [0, 1, 1], [0, 1, 2]]
    data = sf.factorize(phi, method="certified", digits=10).to_json(certificate=True)
    assert {claim.status for claim in verify(data).claims} == {"proved"}
    assert {(*x["den"], *x["den_radius"]) for row in data["W"] for x in row} == {("1", "0", "0", "0")}
    assert data["W"][0][0]["num"] == ["2", "-1"]
    assert all(0 < Fraction(radius) < 1e-12 for radius in data["W"][0][0]["num_radius"])
    assert (data["W"][0][1]["num"], data["W"][0][1]["num_radius"]) == (["0"], ["0"])
    assert data["W"][2][1]["num"] == ["0"]
    assert 0 < Fraction(*data["W"][2][1]["num_radius"]) < 1e-20


def test_an_error_never_equals_its_radius():
    data = sf.factorize("1/64", method="certified", digits=1).to_json()
    assert data["W"][0][0]["num"] == ["0.13"]
    assert Fraction("0.005") < Fraction(data["W"][0][0]["num_radius"][0]) < Fraction("0.006")
