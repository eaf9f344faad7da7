"""Corrupted witnesses for steps 3 and 4, the conclusions, the corollaries and the conjectures."""

import pytest

import spectralfactor as sf
from spectralfactor import paper
from spectralfactor.algebra.regions import Choice
from spectralfactor.lemmas.leading_coefficients import leading_coefficients
from spectralfactor.theorems.factor_psi import lower_degrees, take_root
from spectralfactor.theorems.reduce_to_psi import Reduced
from spectralfactor_invariants.theorems.conclusions import check_conclusions
from spectralfactor_invariants.theorems.factor_psi import check_descent, check_iteration, check_psi_factor
from spectralfactor_invariants.theorems.other_factors import (
    check_completion,
    check_multiple,
    check_orthogonal_multiple,
)
from spectralfactor_invariants.theorems.phase import check_divisor_test, check_phase
from spectralfactor_invariants.theorems.polynomial_factor import check_polynomial_factor
from spectralfactor_invariants.theorems.reduce_to_psi import check_reduced
from tests.helpers import M, S, changed, exact, gram, rejects

PSI = gram("[1, z^2 + z; 0, 1]")
I2 = M("[1, 0; 0, 1]")


@pytest.mark.parametrize(
    ("Psi", "clause"),
    [
        ("[1, z; 0, 1]", "Psi is para-Hermitian"),
        ("[z + 3 + 1/z, 0; 0, 1]", "Psi is L-unimodular"),
        ("[z + 3 + 1/z, 0; 0, 1/(z + 3 + 1/z)]", "Psi is L-unimodular"),
        ("[1, 2*z; 2/z, 1]", "Psi is positive definite"),
        ("[-1, 0; 0, -1]", "Psi is positive definite"),
        ("[1, 0; 0, 1]", "Phi = (D+ F)* Psi (D+ F)"),
    ],
)
def test_step_3(Psi, clause):
    rejects(check_reduced, Reduced(PSI, I2, I2, M(Psi)), "Step 3", clause)


def moved_by(step, text, **changes):
    inverse = M(text)
    Psi_next = inverse.star() @ step.leading.Psi @ inverse
    return changed(step, Omega_inverse=inverse, Omega=inverse.inverse(), Psi_next=Psi_next, **changes)


def test_an_iteration_of_step_4():
    step = lower_degrees(PSI).iterations[0]
    assert {check.claim for check in check_iteration(step)} == {"Lemma 8", "Step 4"}
    for witness, clause in (
        (changed(step, Omega=I2), "Omega is unimodular"),
        (moved_by(step, "[1, 1/z; 0, 1]"), "Omega is unimodular"),
        (changed(step, Psi_next=I2), "Psi_next = Omega^-* Psi Omega^-1"),
        (moved_by(step, "[1, -2*z^2; 0, 2]"), "Omega^-1 is the identity but for one column"),
        (changed(step, p=0), "Omega^-1 is the identity but for one column"),
        (moved_by(step, "[1, 1; 0, 1]"), "the degree sum falls"),
    ):
        rejects(check_iteration, witness, "Step 4", clause)
    rejects(check_iteration, changed(step, leading=changed(step.leading, K=(9, 9))), "Lemma 8", "K holds")


def test_the_chain_of_iterations():
    descent = lower_degrees(PSI)
    first, second = descent.iterations
    assert {check.claim for check in check_descent(lower_degrees(I2))} == {"Lemma 8", "Step 4"}
    assert any("degree sum" in check.clause for check in check_descent(descent))
    for changes, clause in (
        ({"iterations": (second,)}, "each iteration starts where"),
        ({"last": leading_coefficients(I2 * 2)}, "each iteration starts where"),
        ({"iterations": (first,), "last": second.leading}, "the last Psi is constant"),
        ({"iterations": (first, changed(second, Omega=I2))}, "Omega is unimodular"),
    ):
        rejects(check_descent, changed(descent, **changes), "Step 4", clause)


def test_the_factor_of_psi():
    good, delay = take_root(lower_degrees(PSI)), M("[z, 0; 0, 1]")
    for changes, clause in (
        ({"P": S("[1, z; 0, 1]")}, "Psi = P* P"),
        ({"P_inverse": S("[1, z; 0, 1]")}, "P is unimodular"),
        ({"P": delay @ good.P, "P_inverse": good.P_inverse @ delay.star()}, "P is unimodular"),
        ({"P": delay.star() @ good.P, "P_inverse": good.P_inverse @ delay}, "P is unimodular"),
    ):
        rejects(check_psi_factor, changed(good, **changes), "Step 4", clause)


def times(T, good):
    """The same witness with W replaced by T W."""
    T = M(T)
    return changed(
        good, W=T @ good.W, W_right=good.W_right @ T.star(), steps=changed(good.steps, P=T @ good.steps.P)
    )


def test_the_conclusions():
    good = exact(gram("[2 + 1/z, 1; 0, 1]"))
    for witness, clause in (
        (changed(good, W=S("[2, 1; 0, 1]")), "Phi = W* W"),
        (changed(good, W_right=good.W), "W W^-R = I"),
        (changed(good, poles=Choice("outside")), "W is analytic"),
        (changed(good, zeros=Choice("outside")), "W^-R is analytic"),
        (changed(good, steps=changed(good.steps, Theta=I2 * 2)), "W = P D+ F"),
        (changed(good, mcmillan_degree=2), "W has the stated McMillan degree"),
        (changed(good, smith=changed(good.smith, D=I2)), "the McMillan degree of W is half"),
        (times("[0, 1; 1, 0]", good), "at its anchor"),
        (times("[1, 0; 0, -1]", good), "at its anchor"),
        (times("[3/5, -4/5; 4/5, 3/5]", good), "at its anchor"),
    ):
        rejects(check_conclusions, witness, "Theorem 1", clause)


def test_the_anchor_must_not_be_a_zero():
    good = exact(gram("z + 1"))
    rejects(check_conclusions, changed(good, anchor=-1), "Theorem 1", "at its anchor")


def test_strict_regions_are_checked():
    good = exact(gram("(z + 1)/(z - 1)"))
    rejects(
        check_conclusions, changed(good, poles=Choice("inside", strict=True)), "Theorem 1", "W is analytic"
    )
    rejects(
        check_conclusions, changed(good, zeros=Choice("inside", strict=True)), "Theorem 1", "W^-R is analytic"
    )


def test_other_factors():
    result = sf.factorize(gram("2 + 1/z"))
    good, claim = paper.multiply_factor(result, "1/z"), "Theorem 1, point 5"
    rejects(check_multiple, changed(good, V=S("2")), claim, "V is para-unitary")
    rejects(check_multiple, changed(good, L=S("2")), claim, "Phi = L* L")
    rejects(check_multiple, changed(good, V=S("z")), claim, "L = V [I; 0] W")
    # With a W that is not the outer factor, analyticity no longer passes between L and V.
    rejects(check_multiple, changed(good, W=good.L, V=S("z"), L=good.W), claim, "V [I; 0] is analytic")
    rejects(check_multiple, changed(good, W=S("2*z + 1"), V=S("1"), L=S("2*z + 1")), claim, "L is analytic")
    rejects(check_orthogonal_multiple, good, "Theorem 1, point 4", "T is constant")
    tall = paper.multiply_factor(result, "[0, 1; 1, 0]")
    rejects(check_multiple, changed(tall, V=S("[1, 0; 0, 1]")), "Corollary 1", "L = V [I; 0] W")
    rejects(check_orthogonal_multiple, tall, "Theorem 1, point 4", "T is constant")
    same = paper.multiply_factor(result, "-1")
    assert {check.claim for check in check_orthogonal_multiple(same)} == {"Theorem 1, point 4", claim}
    rejects(check_orthogonal_multiple, changed(same, V=S("1")), claim, "L = V [I; 0] W")


@pytest.mark.parametrize(
    ("V", "clause"), [("[1, 1; 0, 1]", "V is para-unitary"), ("[0, 1; 1, 0]", "V starts with")]
)
def test_completion(V, clause):
    rejects(lambda square: check_completion(S("[1; 0]"), square), S(V), "Corollary 1", clause)


@pytest.mark.parametrize(
    ("changes", "clause"),
    [
        ({"step": 1}, "the variable is 1/z just when"),
        ({"W": S("z + 1")}, "W is a polynomial in that variable"),
        ({"W": S("1 + 1/z^2")}, "W is a polynomial in that variable"),
        ({"W": S("1/(z - 2)")}, "W is a polynomial in that variable"),
        ({"W": S("2 + 2/z")}, "the coefficients are those of W"),
    ],
)
def test_corollary_2(changes, clause):
    good = changed(None, W=S("2 + 1/z"), poles=Choice("inside"), step=-1, coefficients=(S("2"), S("1")))
    assert len(check_polynomial_factor(good)) == 3
    rejects(check_polynomial_factor, changed(good, **changes), "Corollary 2", clause)
    scaled = changed(good, W=changed(good.W, left=(4,)))
    rejects(check_polynomial_factor, scaled, "Corollary 2", "the coefficients are those of W")


def test_conjecture_2():
    phase = paper.phase_function(gram("2*z - 1"))
    rejects(check_phase, changed(phase, T0=S("2")), "Conjecture 2", "T0 is para-unitary")
    rejects(check_phase, changed(phase, T0=S("z")), "Conjecture 2", "W_plus = T0 W_minus")
    good = paper.all_pass_divisor(phase, "z")
    rejects(check_divisor_test, changed(good, T1=S("2")), "Conjecture 2", "T1 is para-unitary")
    rejects(check_divisor_test, changed(good, degrees=(1, 1, 1)), "Conjecture 2", "the McMillan degrees")
    rejects(check_divisor_test, changed(good, is_divisor=False), "Conjecture 2", "T1 is called a divisor")
