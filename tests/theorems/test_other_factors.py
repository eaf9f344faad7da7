"""Theorem 1, points 4 and 5, the corollaries and the conjectures."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spectralfactor as sf
from spectralfactor import paper
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.regions import Choice
from spectralfactor.algebra.structure import Structure
from spectralfactor.strategies import known_factors, para_unitaries, regions, spectra
from spectralfactor_invariants.algebra.location import poles_lie_in
from tests.helpers import PAPER_PHI, M, gram

RESULT = sf.factorize(PAPER_PHI)


def solved(known):
    return sf.factorize(known.phi, known.poles, known.zeros, method="exact")


@given(known_factors(), st.data())
def test_the_orthogonal_matrix_between_two_factors_is_recovered(known, data):
    result, T = solved(known), data.draw(para_unitaries(size=known.W.shape[0], max_sections=0))
    assert paper.orthogonal_between(result, T @ known.W).V == T @ paper.orthogonal_between(result, known.W).V


@pytest.mark.parametrize(
    ("other", "words"),
    [
        (sf.factorize(PAPER_PHI, poles="outside"), "a pole outside the region"),
        (sf.factorize(PAPER_PHI, zeros="outside"), "a zero outside the region, or is not minimal"),
        ("[1, 0, 0; 0, 1, 0]", r"L\* L is not Phi"),
        ("[1, 0, 0]", "shape"),
    ],
)
def test_a_matrix_that_is_no_orthogonal_multiple_is_told_why(other, words):
    with pytest.raises(sf.HypothesisError, match=words):
        paper.orthogonal_between(RESULT, other)


@given(spectra(max_size=2, max_degree=1), st.data())
def test_a_causal_factor_splits_into_a_causal_v_and_w(phi, data):
    result = sf.factorize(phi, method="exact")
    V = data.draw(para_unitaries(size=result.rank, causal=True))
    L = paper.multiply_factor(result, V).L
    assert poles_lie_in(L.core, Choice("inside"))
    assert paper.split_factor(result, L).V == V


@given(known_factors(max_size=2, max_degree=1), st.integers(1, 2), st.data())
def test_corollary_1_both_ways(known, extra, data):
    result, r = solved(known), known.W.shape[0]
    V = data.draw(para_unitaries(size=r + extra))
    L = V.submatrix(range(r + extra), range(r)) @ known.W
    found = paper.split_factor(result, L).V
    assert found.shape == V.shape
    assert paper.multiply_factor(result, found).L == L


def test_a_tall_factor_with_an_irrational_w_is_completed():
    result = sf.factorize(gram("[z + 1; 1]"))
    V = paper.split_factor(result, "[z + 1; 1]").V
    assert V.star() @ V == V @ V.star() == Matrix.identity(2)
    tall = paper.multiply_factor(result, V.T).L  # this one has square roots on its rows
    assert paper.split_factor(result, tall).V.columns(1) == V.T.columns(1)


def test_the_completion_on_its_own():
    V = paper.complete_para_unitary("[(1 + 1/z)/2; (1 - 1/z)/2]")
    assert M("[(1 + 1/z)/2, (1 - z)/2; (1 - 1/z)/2, -(1 + z)/2]") == V
    with pytest.raises(sf.HypothesisError, match=r"U\* U = I"):
        paper.complete_para_unitary("[1; 1]")


@pytest.mark.parametrize("V", ["1", "[1, 1; 0, 1]", "[1, 0; 0, 1; 0, 0]"])
def test_the_multiplier_must_be_para_unitary(V):
    with pytest.raises(sf.HypothesisError, match="V must be square"):
        paper.multiply_factor(RESULT, V)


def test_a_factor_must_have_the_width_of_phi():
    with pytest.raises(sf.HypothesisError, match="not a spectral factor"):
        paper.split_factor(RESULT, "1")


@given(spectra(max_size=2, max_degree=1, polynomial=True), regions(), regions())
def test_corollary_2(phi, poles, zeros):
    found = paper.polynomial_factor(sf.factorize(phi, poles, zeros, method="exact"))
    assert found.step == (-1 if poles == "inside" else 1)
    assert any(found.coefficients[-1].core.entries())


def test_corollary_2_on_known_input():
    assert list(paper.polynomial_factor(sf.factorize(gram("2 + z"))).coefficients) == [M("2"), M("1")]
    with pytest.raises(sf.HypothesisError, match="polynomial in z and 1/z"):
        paper.polynomial_factor(RESULT)


def test_the_phase_function_of_a_scalar():
    phase = paper.phase_function(gram("(2*z - 1)/(3*z - 1)"))
    assert M("(2 - z)*(3*z - 1)/((3 - z)*(2*z - 1))") == phase.T0
    assert paper.all_pass_divisor(phase, "(2 - z)/(2*z - 1)").degrees == (1, 1, 2)
    assert paper.all_pass_divisor(phase, "(2*z - 1)/(2 - z)").degrees == (1, 3, 2)
    assert not paper.all_pass_divisor(phase, "1/z").is_divisor
    for T1 in ("2", "[1, 0; 0, 1]"):
        with pytest.raises(sf.HypothesisError, match="T1 must"):
            paper.all_pass_divisor(phase, T1)


def test_flipping_pairs_lists_minimal_factors_that_divide_the_phase():
    phase, flipped = paper.phase_function(PAPER_PHI), list(paper.flipped_factors(PAPER_PHI))
    assert len({(tuple(map(str, f.poles)), tuple(map(str, f.zeros))) for f in flipped}) == len(flipped) == 8
    assert (flipped[0].poles, flipped[0].zeros, flipped[0].W) == ((), (), phase.W_minus)
    assert flipped[-1].T1 == phase.T0
    for factor in flipped:
        assert Structure(factor.W.core).mcmillan_degree == 2
        assert paper.all_pass_divisor(phase, factor.T1).is_divisor


def test_a_repeated_zero_has_minimal_factors_that_no_flip_gives():
    phi = gram("(2*z - 1)^2")
    phase = paper.phase_function(phi)
    assert len(list(paper.flipped_factors(phi))) == 4
    assert paper.all_pass_divisor(phase, "(2 - z)/(2*z - 1)").is_divisor


def test_results_that_the_paper_does_not_speak_of_are_refused():
    with pytest.raises(sf.NotExactError):
        paper.polynomial_factor(sf.factorize("z + 3 + 1/z", method="certified"))
    with pytest.raises(sf.NotExactError):
        paper.split_factor(RESULT, sf.factorize(PAPER_PHI, method="certified"))
    with pytest.raises(sf.HypothesisError, match="form"):
        paper.polynomial_factor(sf.factorize("1", form="WW*"))
    for call in (lambda: paper.polynomial_factor(sf.factorize("0")), lambda: paper.phase_function("0")):
        with pytest.raises(sf.HypothesisError, match="Remark 2"):
            call()
