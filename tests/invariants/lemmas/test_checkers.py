"""Each clause of each lemma's checker rejects a witness that is corrupted in just that way."""

import pytest
from flint import fmpq

from spectralfactor import paper
from spectralfactor.algebra.regions import Choice
from spectralfactor.lemmas.positivity import NegativeWitness
from spectralfactor.lemmas.principal_minors import LeastMinor
from spectralfactor_invariants.algebra.smith_mcmillan import check_smith_mcmillan
from spectralfactor_invariants.lemmas.constant_para_unitary import check_constant_para_unitary
from spectralfactor_invariants.lemmas.even_on_circle import check_even_on_circle
from spectralfactor_invariants.lemmas.l_unimodular import check_l_unimodularity
from spectralfactor_invariants.lemmas.leading_coefficients import check_leading_coefficients
from spectralfactor_invariants.lemmas.principal_minors import check_principal_minors
from spectralfactor_invariants.lemmas.spectrum import check_negative_witness
from spectralfactor_invariants.lemmas.split_diagonal import check_split_diagonal
from spectralfactor_invariants.lemmas.standard_factorization import (
    check_relation,
    check_standard_factorization,
)
from tests.helpers import PAPER_PHI, M, P, S, changed, gram, rejects


def whole(*numbers):
    return tuple(map(fmpq, numbers))


@pytest.mark.parametrize(
    ("changes", "clause"),
    [
        ({"cos": fmpq(1)}, "the point is on the unit circle"),
        ({"phi": M("[1/(5*z - 6 + 5/z), 0; 0, 1]")}, "the point is not a pole"),
        ({"value": fmpq(-1)}, "v^H Phi(z) v has the stated value"),
        ({"sin": fmpq(-4, 5)}, "v^H Phi(z) v has the stated value"),
        ({"real": whole(1, 0), "imag": whole(0, 0), "value": fmpq(1)}, "the value is negative"),
    ],
)
def test_negative_witness(changes, clause):
    phi = M("[1, 2*z; 2/z, 1]")
    good = NegativeWitness(phi, fmpq(3, 5), fmpq(4, 5), whole(1, 0), whole(0, 1), fmpq(-6, 5))
    assert len(check_negative_witness(good)) == 4
    rejects(check_negative_witness, changed(good, **changes), "Definition 2", clause)


@pytest.mark.parametrize(
    ("changes", "clause"),
    [
        ({"D": M("2*z")}, "D is diagonal and canonic"),
        ({"C": M("1/z"), "C_left": M("z")}, "C is unimodular"),
        ({"C": M("z"), "C_left": M("1/z")}, "C is unimodular"),
        ({"C_left": M("2")}, "C is unimodular"),
        ({"F": M("1/z"), "F_right": M("z")}, "F is unimodular"),
        ({"F": M("z"), "F_right": M("1/z")}, "F is unimodular"),
        ({"F_right": M("2")}, "F is unimodular"),
        ({"D": M("z + 1")}, "G = C D F"),
        ({"D": M("[1, 0; 0, 1]")}, "G = C D F"),
    ],
)
def test_smith_mcmillan(changes, clause):
    rejects(check_smith_mcmillan, changed(paper.smith_mcmillan("z"), **changes), "Theorem 3", clause)


@pytest.mark.parametrize(
    ("G", "inverse", "clause"),
    [
        ("[z, 1]", None, "there is an inverse just when"),
        ("z - 1", "1/(z - 1)", "there is an inverse just when"),
        ("[1, 1; 1, 1]", "[1, 0; 0, 1]", "there is an inverse just when"),
        ("[z, 1]", "[1/(z + 1); 1/(z + 1)]", "G and its inverse are L-polynomial"),
        ("[z, 1]", "[1; 1]", "the inverse is one"),
    ],
)
def test_lemma_1(G, inverse, clause):
    good = paper.l_unimodularity(G)
    assert {check.claim for check in check_l_unimodularity(good)} == {"Theorem 3", "Lemma 1"}
    rejects(check_l_unimodularity, changed(good, inverse=inverse and M(inverse)), "Lemma 1", clause)


@pytest.mark.parametrize(("T", "clause"), [("z", "T is constant"), ("2", "T is orthogonal"), ("1", "G = T")])
def test_lemma_2(T, clause):
    rejects(
        check_constant_para_unitary, changed(paper.constant_para_unitary("-1"), T=S(T)), "Lemma 2", clause
    )


@pytest.mark.parametrize(
    ("changes", "clause"),
    [
        ({"Delta": M("0")}, "Delta is diagonal"),
        ({"Delta": M("z - 2")}, "Delta has its non-zero poles and zeros on the circle"),
        ({"Delta": M("1/(z - 2)")}, "Delta has its non-zero poles and zeros on the circle"),
        ({"A_left": M("1")}, "A has a left inverse"),
        ({"B_right": M("1")}, "B has a right inverse"),
        (
            {"A": M("z + 1"), "A_left": M("1/(z + 1)")},
            "A and its inverse have their finite non-zero poles outside",
        ),
        (
            {"B": M("1/(z - 2)"), "B_right": M("z - 2")},
            "B and its inverse have their finite non-zero poles inside",
        ),
        ({"hand": "right"}, "A and its inverse have their finite non-zero poles inside"),
        ({"G": M("1")}, "G = A Delta B"),
    ],
)
def test_lemma_3(changes, clause):
    good = paper.standard_factorization("(z - 2)*(z + 1)*(z - 1/3)")
    rejects(check_standard_factorization, changed(good, **changes), "Lemma 3", clause)


@pytest.mark.parametrize(
    ("changes", "clause"),
    [
        ({"M": M("[1, 0; 0, z + 1]")}, "M is L-unimodular"),
        ({"N": M("[1, 1/(z - 2); 0, 1]")}, "N is L-unimodular"),
        ({"M": M("[z, 0; 0, 1]")}, "A1 = A M^-1"),
        ({"N": M("[z, 0; 0, 1]")}, "B1 = N B"),
        ({"Delta": M("[1, 0; 0, z - 1]")}, "Delta1 = M Delta N^-1"),
    ],
)
def test_lemma_4(changes, clause):
    first = paper.standard_factorization("[z - 2, 0; 0, z + 1]")
    good = paper.relate_factorizations(first, first)
    rejects(check_relation, changed(good, second=changed(first, **changes), **changes), "Lemma 4", clause)


@pytest.mark.parametrize(
    ("least", "clause"),
    [
        ([((1,), 0)], "each pole and zero on the circle has its minors"),
        ([((0, 1), 2)], "each pole and zero on the circle has its minors"),
        ([((0,), 0), ((0, 1), 2)], "the principal minor has the stated valuation"),
        ([((2,), 0), ((0, 1), 2)], "the principal minor has the stated valuation"),
        ([((0,), 2), ((0, 1), 2)], "that is the least valuation"),
    ],
)
def test_lemma_5(least, clause):
    good = paper.principal_minors(gram("[z + 1, 0, 0; 0, 1, 0]"))
    assert {check.claim for check in check_principal_minors(good)} == {"Theorem 3", "Lemma 5"}
    assert len(paper.principal_minors("z + 2 + 1/z").least) == 1
    witness = changed(good, least=[LeastMinor(P("z + 1"), *entry) for entry in least])
    rejects(check_principal_minors, witness, "Lemma 5", clause)


@pytest.mark.parametrize(
    ("D", "clause"),
    [
        ("(z + 1)^3", "each listed factor has an even order"),
        ("(z + 1)^2*(z - 1)", "no other factor meets the circle"),
        ("(z + 1)^2/(z^2 + 1)", "no other factor meets the circle"),
    ],
)
def test_lemma_6(D, clause):
    rejects(check_even_on_circle, changed(paper.even_on_circle("z + 2 + 1/z"), D=M(D)), "Lemma 6", clause)


@pytest.mark.parametrize(
    ("changes", "clause"),
    [
        ({"Sigma": "[1, 0; 0, z + 1]"}, "Sigma is diagonal"),
        ({"Sigma": "[1, 1; 0, 1]"}, "Sigma is diagonal"),
        ({"Theta": "[z - 1, 0; 0, 1]"}, "Theta is diagonal and canonic"),
        ({"Lambda": "[2, 0; 0, 1]"}, "Lambda is diagonal and canonic"),
        ({"Theta": "[1/z, 0; 0, 1]"}, "Theta has its poles and zeros on the circle"),
        ({"Theta": "[1, 0; 0, z - 2]"}, "Theta has its poles and zeros on the circle"),
        ({"Lambda": "[1/(z - 2), 0; 0, 1]"}, "Lambda has its poles in their region"),
        ({"Lambda": "[1/(z - 1), 0; 0, 1]"}, "Lambda has its poles in their region"),
        ({"Lambda": "[1/z, 0; 0, z]"}, "Lambda has its zeros in their region"),
        ({"Lambda": "[1/(z - 1/2), 0; 0, 1]"}, "at 0, Lambda has those indices"),
        ({"Sigma": "[1, 0; 0, 1]"}, "D = Sigma Lambda* Theta* Theta Lambda"),
    ],
)
def test_lemma_7(changes, clause):
    good = paper.split_diagonal(PAPER_PHI, "inside", "outside")
    witness = changed(good, **{name: M(text) for name, text in changes.items()})
    rejects(check_split_diagonal, witness, "Lemma 7", clause)


def test_lemma_7_looks_at_the_last_entry_for_zeros():
    good = paper.split_diagonal(gram("[1, 0, 0; 0, 1, 0; 0, 0, (z - 1)*(2*z - 1)]"))
    rejects(
        check_split_diagonal, changed(good, Theta=good.Lambda), "Lemma 7", "Theta has its poles and zeros"
    )
    rejects(check_split_diagonal, changed(good, zeros=Choice("outside")), "Lemma 7", "Lambda has its zeros")


@pytest.mark.parametrize(
    ("changes", "clause"),
    [
        ({"K": (1, 1)}, "K holds the column degrees"),
        ({"Psi": M("[1, z; 1/(z - 2), 1]")}, "K holds the column degrees"),
        ({"hc": M("[1, 1; 1, 1]")}, "hc holds the highest coefficients"),
        ({"v": None}, "hc is nonsingular when it has no kernel vector"),
        ({"v": whole(0, 0)}, "v is not zero, and hc v = 0"),
        ({"v": whole(1, 1)}, "v is not zero, and hc v = 0"),
        ({"Psi": M("z + 3 + 1/z"), "K": (1,), "hc": M("1"), "v": None}, "hc is nonsingular just when"),
    ],
)
def test_lemma_8(changes, clause):
    good = paper.leading_coefficients(gram("[1, z; 0, 1]"))
    rejects(check_leading_coefficients, changed(good, **changes), "Lemma 8", clause)
