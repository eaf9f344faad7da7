import math
from fractions import Fraction

import pytest
import sympy
from flint import fmpq
from hypothesis import example, given
from hypothesis import strategies as st

import spectralfactor as sf
from spectralfactor.lemmas import positivity
from spectralfactor.lemmas.positivity import _real_form, simplest_between
from spectralfactor.lemmas.spectrum import analyse, require_para_hermitian
from spectralfactor_invariants.limits import applied
from tests.helpers import PAPER_PHI, M, gram


@pytest.mark.parametrize(
    ("text", "entry", "words"),
    [
        ("[3, z; z, 3]", (2, 1), "entry (2, 1) is z, but must equal entry (1, 2) at 1/z, which is z^-1"),
        ("[1, 0; 0, z + 2]", (2, 2), "entry (2, 2) is z + 2, but must equal itself at 1/z"),
        ("(z + 2)^60", (1, 1), " ... "),
    ],
)
def test_the_entry_that_breaks_the_symmetry_is_named(text, entry, words):
    with pytest.raises(sf.NotParaHermitianError) as caught:
        analyse(M(text))
    assert caught.value.entry == entry
    assert words in str(caught.value)
    assert len(str(caught.value)) < 350


def test_the_order_is_limited_before_any_elimination():
    for phi in (gram("[1/(z - 2), 0; 0, 1/(z - 3)]"), gram("[z^2 + 3, 0; 0, 1]")):
        with applied(sf.Limits(order=8)):
            assert analyse(phi).rank == 2
        with applied(sf.Limits(order=7)), pytest.raises(sf.LimitError, match="is 8, past the limit order=7"):
            analyse(phi)


def test_a_spectrum_is_square():
    with pytest.raises(sf.InputError, match="1x2"):
        require_para_hermitian(M("[1, 1]"))


@pytest.mark.parametrize("transpose", [False, True])
@pytest.mark.parametrize(
    "text",
    [
        "-1",
        "z + 1 + 1/z",
        "2 - z - 1/z - 10^(-40)",
        "(z + 1 + 1/z)^2 - 10^(-60)",  # negative only on a tiny arc
        "(z + 1/z)^3*(z + 2 + 1/z)*(2 - z - 1/z)",  # both ends are roots, and the last arc is negative
        "-(z + 1/z)*(z + 2 + 1/z)*(2 - z - 1/z)",  # the first arc is
        "(z - 2 + 1/z)*(z + 2 + 1/z)",  # even indices only
        "1/(z + 1/z)",
        "(z + 1/z)^3",  # positive at z = 1, and the order is odd though not 1
        "(z + 1/z - 1)*(z + 1/z - 3/2)/(3*z + 7 + 3/z)",
        "[1, 5*(z^2 - 1)/(z^2 + z + 7); 5*(1 - z^2)/(7*z^2 + z + 1), 1/3]",
        "(z + 1/z - 1)*(z + 1/z - 1 - 10^(-45))",  # two roots that 64 bits cannot tell apart
        "[0, z - 1/z; 1/z - z, 0]",  # x^T G x = 0 for every real x
        "[1, 2*z; 2/z, 1]",
        "[z + 1/z, 0; 0, z + 1/z]",  # the determinant is a square
        "[3, 3*z - 3/z; 3/z - 3*z, 7]",
        "[1, 1, 0; 1, 1, 0; 0, 0, sqrt(2) - 2]",
        "[1, 1/3; 1/3, 1/9 - 10^(-150)]",
    ],
)
def test_a_matrix_that_is_not_positive_gets_a_true_witness(text, transpose):
    with pytest.raises(sf.NotPositiveSemidefiniteError) as caught:
        analyse(M(text), transpose)
    error = caught.value
    z = sympy.Rational(error.point[0]) + sympy.I * sympy.Rational(error.point[1])
    v = sympy.Matrix([sympy.Rational(a) + sympy.I * sympy.Rational(b) for a, b in error.vector])
    value = sympy.expand((v.H * sf.to_sympy(M(text)).subs(sympy.Symbol("z"), z) * v)[0], complex=True)
    assert abs(z) == 1
    assert sympy.simplify(value - sf.to_sympy(M(error.value))[0]) == 0
    assert value.evalf(200) < 0
    assert error.frequency == pytest.approx(math.atan2(sympy.im(z), sympy.re(z)))


def test_the_refusal_is_readable():
    with pytest.raises(sf.NotPositiveSemidefiniteError) as caught:
        analyse(M("[3, 3*z - 3/z; 3/z - 3*z, 7]"))
    assert "at z = 0 + (1)i (frequency 1.5708 rad), the vector v = (" in str(caught.value)
    assert all(len(part) <= 3 for entry in caught.value.vector for part in entry)
    with pytest.raises(sf.NotPositiveSemidefiniteError, match=r"at z = 1 .* v = \(1\) .* = -1\.00000e-40"):
        analyse(M("2 - z - 1/z - 10^(-40)"))


@pytest.mark.parametrize(
    "text", ["(z + 1 + 1/z)^2 + 10^(-60)", "(z + 1/z)^2", "1/(2 - z - 1/z)", "2 - sqrt(2)"]
)
def test_barely_positive_matrices_are_spectra(text):
    assert analyse(M(text)).rank == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("z + 1 + 1/z", "at z = -1 (frequency 3.14159 rad), the vector v = (1) gives v^H Phi(z) v = -1"),
        ("[2, z; 1/z, 1/3]", "v = (-5, 10) gives v^H Phi(z) v = -50/3"),
        ("[1, 7/3; 7/3, 49/9 - 1/1000]", "v = (-100, 43) gives"),
        ("(z - 2 + 1/z)*(z + 2 + 1/z)", "at z = 0 + (1)i"),
        ("(z + 1/z)*(z + 2 + 1/z)*(2 - z - 1/z)", "at z = -4/5 + (3/5)i"),
        ("-1/3^30", "= -4.85694e-15"),
    ],
)
def test_witnesses_are_short(text, words):
    with pytest.raises(sf.NotPositiveSemidefiniteError) as caught:
        analyse(M(text))
    assert words in str(caught.value)


def test_the_real_form_is_the_value_at_a_point_of_the_circle():
    # At z = (3 + 4i)/5, (z + 2)/(3z - 1) = (5 - 7i)/8.
    eighths = [[x * 8 for x in row] for row in _real_form(M("(z + 2)/(3*z - 1)"), fmpq(3, 5), fmpq(4, 5))]
    assert eighths == [[5, 7], [-7, 5]]


def test_with_even_indices_one_point_decides(monkeypatch):
    points, spectrum = [], analyse(gram("(z^2 + 1)*(z^2 + z + 1)^2"))
    monkeypatch.setattr(positivity, "negative_direction", points.append)
    positivity.negative_witness(spectrum.phi, [(root, spectrum.indices(root)) for root in spectrum.circle])
    assert len(points) == 1


def test_the_structure_of_the_papers_example():
    spectrum = analyse(PAPER_PHI)
    assert (spectrum.rank, spectrum.mcmillan_degree) == (2, 4)
    assert sorted(map(str, spectrum.pole_pairs)) == ["(0, infinity)", "(0.5, 2)"]
    assert list(map(str, spectrum.zero_pairs)) == ["(0, infinity)"]
    assert analyse(gram("1/(z^2 + 1)")).mcmillan_degree == 4


@example(Fraction(1, 2), Fraction(1, 2))
@example(Fraction(-2), Fraction(2))
@given(st.fractions(-5, 5, max_denominator=40), st.fractions(0, 2, max_denominator=40))
def test_simplest_between(low, width):
    found = simplest_between(*(fmpq(x.numerator, x.denominator) for x in (low, low + width)))
    assert low <= Fraction(int(found.p), int(found.q)) <= low + width
    assert found == 0 or not low <= 0 <= low + width
    assert all(math.ceil(low * q) > (low + width) * q for q in range(1, int(found.q)))


@pytest.mark.parametrize(
    ("phi", "ends"), [("z + 3 + 1/z", {1, -1}), ("z + 2 + 1/z", {1}), ("2 - z - 1/z", {-1})]
)
def test_each_end_of_the_half_circle_is_tried_unless_it_is_a_root(phi, ends):
    points = positivity.one_point_an_arc(analyse(M(phi)).circle)
    assert {int(cos) for cos, sin in points if not sin} == ends


@pytest.mark.parametrize(
    ("digits", "shown"), [(118, "7" * 118 + "*z"), (119, f"{'7' * 60} ... {'7' * 48}*z")]
)
def test_a_long_entry_keeps_its_two_ends_in_a_refusal(digits, shown):
    with pytest.raises(sf.NotParaHermitianError) as refused:
        require_para_hermitian(M("7" * digits + "*z"))
    assert f" is {shown}, " in str(refused.value)
