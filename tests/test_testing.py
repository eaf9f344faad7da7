import pytest

from spectralfactor.testing import assert_factor, request_for, vectors


def test_the_assertion_carries_the_report():
    assert_factor("5 + 2*z + 2/z", [2, 1])
    with pytest.raises(AssertionError, match=r"(?s)rejected.*reverse order.*forward error"):
        assert_factor("5 + 2*z + 2/z", [1, 2])


def test_a_vector_brings_its_regions():
    (vector,) = vectors(ids="regions-matrix-mixed")
    assert_factor(vector, vector.expected)
    with pytest.raises(AssertionError, match="other_regions"):
        assert_factor(vector, vector.expected, "inside", "inside")


def test_a_request_has_the_lags():
    request = request_for("[5, 1 + 2/z; 1 + 2*z, 5]", zeros="outside")
    assert request["lags"] == [[[5, 1], [1, 5]], [[0, 2], [0, 0]]]
    assert (request["denominator_lags"], request["doubles_exact"], request["zeros"]) == ([1], True, "outside")
    assert request_for("1/3")["doubles_exact"] is False
    assert request_for("1/(5 + 2*z + 2/z)")["denominator_lags"] == [1.25, 0.5]


def test_a_request_has_riccati_data_and_frequencies():
    request = request_for("5 + 2*z + 2/z")
    assert [request[key] for key in "ABQRS"] == [[[0]], [[1]], [[0]], [[5]], [[2]]] and request[
        "riccati_exact"
    ]
    assert len(request["frequencies"]) > 3
    request = request_for("4 - s^2")
    assert (request["phi_num"], request["phi_den"], request["time"]) == ([[[-1, 0, 4]]], [1], "continuous")
    assert "A" not in request


def test_the_candidate_for_an_equation_is_x():
    (vector,) = vectors(ids="dare-hidden-from-q-scalar", tasks="riccati")
    assert_factor(vector, [[3]])
    with pytest.raises(AssertionError, match="not_stabilizing"):
        assert_factor(vector, [[0]])


def test_time_and_the_remedies_are_passed_on():
    assert request_for([[4]], time="continuous")["phi_num"] == [[[4]]]
    assert_factor([[{"num": [-1, 0, 4], "den": [1]}]], {"num": [1, 2]}, time="continuous")
    assert request_for("5 + z + 3/z", symmetrize=True)["lags"] == [[[5]], [[2]]]
    assert_factor("5 + z + 3/z", [2, 1], symmetrize=True)
