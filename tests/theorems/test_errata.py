"""One test for each entry of docs/errata.md."""

import pytest
import sympy

import spectralfactor as sf
from spectralfactor import paper
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.regions import Choice
from spectralfactor.algebra.structure import Structure
from spectralfactor.theorems.factor_psi import lower_degrees
from spectralfactor_invariants.algebra.location import poles_lie_in
from tests.helpers import PAPER_PHI, M, P, exact, gram
from tests.theorems.test_section_vi import PSI, SMITH, C, D, F, W, replay


def test_regions_must_be_closed_under_conjugation():
    # A_p holds i/2 and 2i. A real W that is analytic there is analytic at -i/2 and -2i as well.
    q = P("z^2 + 1/4")
    phi = gram("1/(z^2 + 1/4)")
    assert phi[0, 0].den == q * q.reciprocal()  # yet W or W* must have a pole at each of the four
    assert {f.W.core[0, 0].den for f in paper.flipped_factors(phi)} == {q, q.reciprocal()}


def test_lemma_5_needs_positive_semidefiniteness():
    G = M("[0, z - 1/z; 1/z - z, 0]")
    assert G.star() == G
    assert Matrix.zero(2, 2) == G + G.T  # so x^T G x = 0 for every real x
    assert not any(G.diagonal_entries())  # the principal minors of order 1 have infinite valuation
    assert paper.smith_mcmillan(G).D[0, 0].valuation(P("z - 1")) == 1
    with pytest.raises(sf.NotPositiveSemidefiniteError):
        paper.principal_minors(G)


def test_the_papers_right_inverse_can_have_a_pole_at_infinity():
    factor = exact(gram("[1 + 1/z + 1/z^2, 1/z]"))
    D_plus = factor.steps.Theta @ factor.steps.Lambda
    assert D_plus == M(
        "1/z^2"
    )  # P is 1x1 and unimodular, so every choice of F^-R gives z^2 times a polynomial
    theirs = factor.smith.F_right @ D_plus.inverse() @ factor.steps.P.core.inverse()
    assert factor.W.core @ theirs == Matrix.identity(1)
    assert not poles_lie_in(theirs, Choice("inside"))
    assert factor.W_right == M("[1; -1 - 1/z]")


def test_section_vi_conjugates_n_the_wrong_way():
    steps = replay()
    N = (C @ steps.Sigma @ steps.Lambda.star()).star() @ SMITH.F_right @ steps.Lambda.inverse()
    assert steps.Theta @ N @ steps.Theta.inverse() == PSI[0]
    assert steps.Theta.inverse() @ N @ steps.Theta != PSI[0]


def test_section_vi_misprints_psi_2():
    printed = PSI[1] + M("[0, 0; 0, -973/8*(z + 1/z) + 2123/8]")
    assert (printed[1, 1].coefficient(1) * 4, printed[1, 1].coefficient(0) * 4) == (-973, 2123)
    assert Structure(PSI[1]).determinant() == Structure(PSI[0]).determinant()
    assert not Structure(printed).determinant().is_constant


def test_the_first_lambda_in_the_proof_of_theorem_1_needs_its_star():
    steps = replay()
    middle = steps.Theta.star() @ steps.Theta
    assert steps.Sigma @ steps.Lambda.star() @ middle @ steps.Lambda == D
    assert steps.Sigma @ steps.Lambda @ middle @ steps.Lambda != D


def test_the_bound_on_the_iterations_runs_to_r():
    iterations = lower_degrees(gram("[1, 0, 0, 0; z, 1, 0, 0; 0, 0, 1, z^2 + z; 0, 0, 0, 1]")).iterations
    K, p = iterations[0].leading.K, iterations[0].p
    assert sum(K[: p + 1]) < len(iterations) <= sum(K)


def test_the_sizes_in_theorem_3_and_lemma_7_are_transposed():
    smith = paper.smith_mcmillan("[1, z, 0, 0; 0, 1, z, 0; 1, z + 1, z, 0]")  # m = 3, n = 4, r = 2
    assert smith.C_left @ smith.G @ smith.F_right == smith.D
    assert (smith.C_left.shape, smith.F_right.shape) == ((2, 3), (4, 2))
    assert (C.shape, F.shape) == ((3, 2), (2, 3))


def test_the_examples_region_needs_infinity():
    # Without it, neither 0 nor infinity is in A_p, and the factor that the paper prints would not be forced.
    assert poles_lie_in(W, Choice("inside"))
    other = exact(PAPER_PHI, {"side": "inside", "flip": ["0"]}, "outside")
    assert other.W.core.fraction()[1] == P("z - 1/2")  # analytic in the finite |z| > 1 too
    assert not poles_lie_in(other.W.core, Choice("inside"))


def test_the_last_index_set_of_the_example_is_m_4():
    assert [iteration.p + 1 for iteration in replay().iterations][2:] == [2, 1]


def test_theorem_2_point_4_gives_a_factor_of_phi():
    result = sf.factorize(PAPER_PHI)
    L = paper.multiply_factor(result, "[1/z, 0; 0, 1]").L
    assert L.shape == (2, 3)
    assert L.star() @ L == PAPER_PHI


def test_a_valuation_at_a_complex_point_needs_complex_cofactors():
    z = sympy.Symbol("z")
    assert sympy.cancel((z**2 + 1) / (z - sympy.I)) == z + sympy.I
