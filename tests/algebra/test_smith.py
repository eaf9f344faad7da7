from hypothesis import given
from hypothesis import strategies as st

from spectralfactor import paper
from spectralfactor.algebra.linear import dot, negative_direction
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.minimal_basis import annihilator, polynomial_right_inverse
from spectralfactor.algebra.polynomial import Z
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.structure import Structure
from spectralfactor.strategies import factors, pieces, spectra, unimodulars
from spectralfactor_invariants.algebra.minors import mcmillan_degree
from tests.helpers import M, R


@given(unimodulars(size=3), unimodulars(size=3))
def test_smith_mcmillan_recovers_a_known_form(U, V):
    D = M("[1/(z*(z-1)^2), 0; 0, (z+2)/(z-1)]")
    assert paper.smith_mcmillan(U.submatrix(range(3), range(2)) @ D @ V.submatrix(range(2), range(3))).D == D


def test_a_diagonal_that_is_not_canonic_is_mended():
    assert M("[1, 0; 0, z^2 + z]") == paper.smith_mcmillan("[z, 0; 0, z + 1]").D
    assert paper.smith_mcmillan("[0, 0; 0, 0]").D.shape == (0, 0)


@given(st.one_of(factors(), spectra(max_degree=1)))
def test_local_forms_agree_with_the_full_form(G):
    structure, diagonal = Structure(G), paper.smith_mcmillan(G).D.diagonal_entries()
    rebuilt = [Rational.of(1)] * structure.rank
    for prime, indices in structure.finite.items():
        rebuilt = [d * Rational.of(prime) ** k for d, k in zip(rebuilt, indices)]
    assert rebuilt == diagonal
    assert structure.mcmillan_degree == mcmillan_degree(G)


def test_determinants_keep_their_sign():
    assert Structure(M("[0, z; 1/(z-1), 0]")).determinant() == R("z/(1-z)")
    assert Structure(M("[z, z; 1, 1]")).determinant() == 0


@given(factors(polynomial=True, min_size=2))
def test_a_minimal_basis_spans_the_rows_and_has_a_polynomial_inverse(W):
    basis = annihilator(Structure(W).form(Z).kernel(), W.width)
    Y = polynomial_right_inverse(basis)
    assert basis @ Y == Matrix.identity(W.shape[0])
    assert W @ Y @ basis == W


@given(pieces.polynomial_matrices(3, 3, 0, 2), st.lists(st.integers(-1, 1), min_size=3, max_size=3))
def test_a_negative_direction_is_found_just_when_there_is_one(T, signs):
    T = pieces.with_full_row_rank(T)
    form = (T.T @ Matrix.diagonal(signs) @ T)(0)
    v = negative_direction(form)
    assert (v is None) == (min(signs) >= 0)
    assert v is None or dot(v, (dot(row, v) for row in form)) < 0
