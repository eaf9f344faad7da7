import json

import spectralfactor as sf
from spectralfactor_invariants.certificate import verify


def test_a_rational_factor_with_a_square_root_outside():
    one, z = [["1"]], [["1"], ["0"]]
    row = [{"num": one, "den": one}, {"num": one, "den": z}]
    exact = sf.factorize([["2", "2/z"], ["2*z", "2"]]).to_json()["exact_W"]
    assert exact == {"field": None, "squares": [["2"]], "core": [row]}
    dual = sf.factorize([["2", "2*z"], ["2/z", "2"]], form="WW*").to_json()["exact_W"]
    assert dual == exact | {"core": [[entry] for entry in row]}


def test_the_zero_spectrum():
    assert sf.factorize("0").to_json()["exact_W"] == {"field": None, "squares": [], "core": []}


def test_numbers_longer_than_python_converts():
    data = sf.factorize("z + 1/z + 3 + 1/7^5200").to_json(certificate=True)
    assert max(map(len, data["exact_W"]["field"]["modulus"])) > 4300
    assert verify(json.loads(json.dumps(data))).ok
