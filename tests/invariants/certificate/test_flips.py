import pytest

import spectralfactor as sf
from tests.helpers import gram
from tests.invariants.certificate.files import METHODS, changed, false, result, unproved


def flipping(*points, side="inside"):
    return {"side": side, "flip": list(points)}


def with_zeros(factor):
    return f"({factor})*({factor.replace('z', '(1/z)')})"


@pytest.mark.parametrize("method", METHODS)
def test_a_near_tie_is_decided_as_the_solver_decides_it(method):
    data = result(with_zeros("(z - 1/2 - 1e-50)*(z - 1/2 - 1e-6)"), method, zeros=flipping("1/2"))
    assert unproved(data) == {}
    assert data["picked"] == {"zeros": [{"flip": "1/2", "pair": ["0.500000000000", "2.00000000000"]}]}


@pytest.mark.parametrize(("gap", "picks"), [("1e-11", 1), ("1e-10", 2)])
def test_it_takes_five_more_digits(gap, picks):
    data = result(with_zeros(f"(z - 1/2 - {gap})*(z - 1/2 - 1e-6)"), zeros=flipping("0.500000000"))
    found = false(changed(data, "zeros", flipping("1/2")))
    assert found == ({} if picks == 1 else {"regions": "zeros.flip[0] picks 2 pairs"})


@pytest.mark.parametrize(
    "factor",
    ["(z - 0.300003 - {})^2 + 0.400004^2", "(z - 0.3 - sqrt(12.5e-12) - {})^2 + (0.4 + sqrt(12.5e-12))^2"],
)
def test_the_rim_counts_as_near_and_nothing_beyond_it_does(factor):
    for beyond, wrong in [("0", {}), ("1e-200", {"regions": "zeros.flip[0] picks 0 pairs"})]:
        data = result(with_zeros(factor.format(beyond)), "certified", zeros="outside")
        assert false(data | {"zeros": flipping("3/10-2/5j")}) == wrong


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("zeros.0.pair", lambda pair: pair[::-1], "pair[0] is not that member"),
        ("zeros.0.pair.0", "0.333333333335", "pair[0] is not that member"),
        ("zeros.0.pair.0", "0.3", "pair[0] picks 0 pairs"),
        ("zeros.0.pair.0", "0.333333", "pair[0] picks 2 pairs"),
        ("zeros.0.pair.1", "infinity", "picks no pair with that member at infinity"),
        ("zeros.0.flip", "1/3", "flip is not zeros.flip[0]"),
        ("zeros", [], "a region has 1 flip points, and 0 are listed"),
        ("poles.0.pair.1", "1e99", "pair[1] is not that member"),
    ],
)
def test_the_file_must_name_the_pair_that_was_picked(path, value, reason):
    data = result(with_zeros("(3*z - 1)*(z - 1/3 - 1e-9)"), poles=flipping("0"), zeros=flipping("3"))
    assert unproved(data) == {}
    [(name, detail)] = false(changed(data, f"picked.{path}", value)).items()
    assert (name, reason in detail) == ("picked", True), detail


@pytest.mark.parametrize("phi", [gram("(3*z - 1)*(z - 1/3 - 1e-70)"), "(s^2 - 2)*(s^2 - 2 - 1e-70)"])
def test_a_zero_of_a_result_is_written_with_the_digits_that_pick_it(phi):
    files = []
    for zero in sf.factorize(phi, method="certified").zeros:
        files.append(sf.factorize(phi, zeros=flipping(zero, side=zero.side), method="certified"))
        assert unproved(files[-1]) == {}
    first, second = (file.to_json(certificate=True) for file in files)
    assert first["picked"] != second["picked"]
    assert "picked" in false(first | {"zeros": second["zeros"]})
