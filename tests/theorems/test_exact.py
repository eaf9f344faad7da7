import pytest
from flint import fmpq

import spectralfactor as sf
from benchmarks.spectra import dense_taps, factor_of
from fuzz.compare import X, agree, value
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.scaled import Scaled
from spectralfactor.theorems.factor_psi import lower_degrees
from tests.helpers import PAPER_PHI, M, S, exact, gram


@pytest.mark.parametrize(
    ("phi", "poles", "zeros", "W"),
    [
        ("2*z + 6 + 2/z", "inside", "inside", "(sqrt(10) + sqrt(2))/2 + (sqrt(10) - sqrt(2))/(2*z)"),
        ("2*z + 6 + 2/z", "outside", "outside", "(sqrt(10) + sqrt(2))/2 + (sqrt(10) - sqrt(2))*z/2"),
        ("(5 - 2*z - 2/z)/(10 - 3*z - 3/z)", "inside", "outside", "(z - 2)/(3*z - 1)"),
        ("(5 - 2*z - 2/z)/(10 - 3*z - 3/z)", "outside", "inside", "(2*z - 1)/(z - 3)"),
        ("1/(2 - z - 1/z)", "inside", "inside", "z/(z - 1)"),
        ("[4, 2; 2, 2]", "inside", "inside", "[2, 1; 0, 1]"),
        ("[0, 0, 0; 0, 4, -2; 0, -2, 1]", "inside", "inside", "[0, 2, -1]"),
        ("[1, z; 1/z, 1]", "inside", "inside", "[1/z, 1]"),
        ("[1, z; 1/z, 1]", "outside", "outside", "[1, z]"),
        ("z + 4 + 1/z", "inside", "inside", "(sqrt(6) + sqrt(2))/2 + (sqrt(6) - sqrt(2))/(2*z)"),
        ("4 + sqrt(3)*(z + 1/z)", "inside", "inside", "sqrt(3) + 1/z"),
    ],
)
def test_known_factors_come_back_as_the_documented_representative(phi, poles, zeros, W):
    assert sf.factorize(phi, poles, zeros, method="exact").W._system.computed.exact == M(W)
    assert agree(value(sf.factorize(phi, poles, zeros, method="certified").W, X), value(M(W), X))


def test_the_dual_form():
    W = M("[1 + 1/(2*z), 0; 1/z, 2 + 1/z; 3, 1]")
    result = sf.factorize(W @ W.star(), form="WW*")
    assert result.W._system.computed.exact == W
    assert result.right_inverse._system.computed.exact @ W == Matrix.identity(2)


@pytest.mark.parametrize("method", ["auto", "exact", "certified"])
def test_the_zero_spectrum_has_a_factor_with_no_rows(method):
    result = sf.factorize("[0, 0; 0, 0]", method=method)
    assert (result.rank, result.mcmillan_degree, result.is_exact, result.steps) == (0, 0, True, None)
    assert (result.W.shape, result.right_inverse.shape, result.poles) == ((0, 2), (2, 0), ())


def test_the_steps_multiply_out():
    steps = sf.factorize(PAPER_PHI).steps
    P = steps.root
    for Omega in reversed(steps.Omega):
        P = P @ Omega
    assert P == steps.P
    assert P.star() @ P == steps.Psi
    assert steps.C @ steps.D @ steps.F == PAPER_PHI


def test_a_tie_for_the_pivot_goes_to_the_last_column():
    first = lower_degrees(gram("[1 + z, z; 1, 1]")).iterations[0]
    assert (first.leading.K, first.p) == ((1, 1), 1)


def test_every_stage_is_checked_unless_checks_are_off():
    result = sf.factorize(PAPER_PHI)
    claims = {
        stage: {c.claim for c in checks}
        for stage, checks in result._solution.factorization.ledger.passed.items()
    }
    assert claims == {
        "Step 1": {"Theorem 3"},
        "Step 2": {"Placement", "Lemma 6", "Lemma 7"},
        "Step 3": {"Step 3"},
        "Step 4": {"Lemma 8", "Step 4"},
        "Conclusion": {"Theorem 1"},
    }
    assert {"Psi = P* P", "the last Psi is constant"} < {check.clause for check in result.checks}
    assert all(check.proved for check in result.checks)
    assert sf.factorize(PAPER_PHI, checks=False).checks == ()


def test_a_fault_in_the_solver_is_caught_by_name(monkeypatch):
    monkeypatch.setattr("spectralfactor.theorems.factor_psi.ldl", lambda a: ([fmpq(7)], [[fmpq(1)]]))
    with pytest.raises(sf.InvariantError, match=r"Step 4: .*Psi = P\* P"):
        sf.factorize("z + 3 + 1/z")


def test_field_degree_32_for_a_scalar():
    W = factor_of(dense_taps(2, 1, 5))
    result = sf.factorize(W.star() @ W)
    assert result._solution.factorization.proof.field.degree == 32


@pytest.mark.unmutated
def test_field_degree_20_for_a_3x3_matrix():
    result = sf.factorize(gram("[z^2 + z - 1, 1, z; z, z^2 - 2, 1; 1, -z, 2*z^2 + z]"))
    assert result._solution.factorization.proof.field.degree == 20


@pytest.mark.parametrize(
    ("degree", "words"), [(6, "degree 64"), (20, "degree up to 1048576"), (60, r"up to 2\^60")]
)
def test_past_the_bound_the_exact_route_refuses_before_step_1(degree, words, monkeypatch):
    monkeypatch.delattr("spectralfactor.theorems.exact.smith_mcmillan")
    W = factor_of(dense_taps(2, 1, degree, digits=2))
    with pytest.raises(sf.FieldDegreeError, match=f"{words}, past the limit field_degree=32"):
        sf.factorize(W.star() @ W, method="exact")


@pytest.mark.unmutated
def test_the_bound_can_be_raised_and_lowered():
    W = factor_of(dense_taps(2, 1, 6, digits=2))
    assert sf.factorize(W.star() @ W, method="exact", limits=sf.Limits(field_degree=64)).is_exact
    assert not sf.factorize("z + 3 + 1/z", limits=sf.Limits(field_degree=1)).is_exact


def test_scaled_matrices_compare_by_value():
    half = Scaled((fmpq(1, 4),), M("2*z"), (fmpq(1),))
    assert half == M("z")
    assert (
        half != M("-z") and half != M("2*z") and half != M("z + 1") and half != M("0") and half != M("[z, z]")
    )
    assert (Scaled((fmpq(1),), M("1"), (fmpq(2),)) @ Scaled((fmpq(3),), M("z"), (fmpq(1),))) == S("sqrt(6)*z")
    assert exact(M("2")).W.expanded() == M("sqrt(2)")
