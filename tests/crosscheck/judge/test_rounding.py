"""Rounding is a diagnosis, and every vector's factor survives it."""

import numpy as np
import pytest
from scipy import signal

import spectralfactor as sf
from spectralfactor.crosscheck.judge.check import judge
from spectralfactor.crosscheck.judge.reading import read_candidate
from spectralfactor.crosscheck.judge.reference import TOLERANCE, Reference
from spectralfactor.crosscheck.judge.rounding import doubles_can_pass
from spectralfactor.reading.problem import as_problem, problem_from_json
from spectralfactor.testing import vectors
from tests.crosscheck.judge.helpers import kinds, rounded
from tests.helpers import gram

SOS = signal.butter(10, 0.01, output="sos")


def test_a_sharp_filter_in_coefficients_is_rejected_and_a_better_form_is_named():
    phi = sf.from_sos(SOS)
    report = sf.check_factor(phi, signal.butter(10, 0.01))
    assert (
        report.verdict == "rejected" and kinds(report) == ["rounding", "stray_pole"] and not report.allowance
    )
    assert "Give it as second-order sections, or as zeros, poles" in report.diagnoses[0].message
    W = sf.factorize(phi).W
    for candidate in ({"sos": W.to_sos()}, signal.butter(10, 0.01, output="zpk"), W.to_state_space()):
        assert sf.check_factor(phi, candidate).forward_error < 1e-10


def test_it_is_named_for_a_matrix_that_stays_stable():
    phi = gram("[1/(1 - (29/30)/z)^6, 1/z; 1/z, 200 + 1/z]")
    report = sf.check_factor(phi, rounded(sf.factorize(phi, method="certified").to_json()["W"]))
    assert kinds(report) == ["rounding"] and "Give it as a state-space realization." in str(report).replace(
        "\n    ", " "
    )


def test_it_is_named_where_the_exact_coefficients_are_short():
    report = sf.check_factor(gram("1/(1 - 0.9/z)^8"), {"b": 1, "a": np.poly([0.9] * 8)})
    assert kinds(report) == ["rounding"] and "last digits matter" in report.diagnoses[0].message


def test_it_is_no_name_for_another_error():
    b, a = signal.butter(10, 0.0101)
    assert "rounding" not in kinds(sf.check_factor(sf.from_sos(SOS), (b, a)))


def test_a_tolerance_below_doubles_asks_for_more_digits():
    report = sf.check_factor("2*z + 6 + 2/z", [2.288245611270737, 0.8740320488976421], tolerance=1e-20)
    assert kinds(report) == ["rounding"] and "give more digits" in report.diagnoses[0].message


@pytest.mark.parametrize(
    ("G", "can"), [("2 + 1/z", True), ("0", True), ("1/(1 - 0.99/z)^8", True), ("1e400*(2 + 1/z)", False)]
)
def test_whether_doubles_can_pass(G, can):
    assert doubles_can_pass(Reference.of(as_problem(gram(G)), TOLERANCE)) == can


@pytest.mark.filterwarnings("ignore:rounding the")
@pytest.mark.parametrize("vector", [v for v in vectors() if "W" in v.expected], ids=str)
def test_every_vector_passes_as_coefficients_and_as_a_realization(vector):
    problem = problem_from_json(vector.problem)
    reference = Reference.of(problem, TOLERANCE)
    W = sf.Result(problem, reference.ours.factorization, 50).W
    candidates = [rounded(vector.expected["W"])]
    if not any(pole.is_infinite for pole in W._system.poles):
        candidates.append(W.to_state_space())
    for candidate in candidates:
        assert judge(reference, read_candidate(candidate, problem), brief=True).ok
