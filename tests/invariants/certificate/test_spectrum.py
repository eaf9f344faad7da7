import pytest
from sympy import QQ, Matrix

from spectralfactor_invariants.certificate.polynomials import dot, remove
from spectralfactor_invariants.certificate.report import Refuted
from spectralfactor_invariants.errors import LimitError
from spectralfactor_invariants.limits import Limits, applied
from tests.invariants.certificate.files import PAIR, SHARED, WIDE, poly, spectrum

A, B = "(2 - z - 1/z)", "(2 + z + 1/z)"


def groups(rows):
    return {(tuple(local.divisor.to_list()), local.indices) for local in spectrum(rows).finite}


@pytest.mark.parametrize(
    ("rows", "i", "j"),
    [([["z"]], 1, 1), ([["3", "z"], ["z", "3"]], 2, 1), ([["1", "0"], ["0", "1/(z - 2)"]], 2, 2)],
)
def test_asymmetry_is_placed(rows, i, j):
    with pytest.raises(Refuted, match=rf"^entry \({i}, {j}\) at z is not entry \({j}, {i}\) at 1/z$"):
        spectrum(rows).require_para_hermitian()


def test_rank():
    for rows, rank in [(PAIR, 2), (SHARED, 2), (WIDE, 1), ([["0"]], 0)]:
        spectrum(rows).require_para_hermitian()
        assert spectrum(rows).rank == rank


def test_groups_split_where_the_structure_differs():
    rows = [[f"{A}/{B}^2", "0"], ["0", f"{B}*(z + 1/z)^2"]]
    assert groups(rows) == {((1, -1), (0, 2)), ((1, 1), (-4, 2)), ((1, 0, 1), (0, 2))}
    assert spectrum(rows).singular == poly(1, 0, 0, 0, -1)


def test_a_pole_and_a_zero_that_cancel_in_the_determinant():
    assert groups(SHARED) == {((1, QQ(-5, 2), 1), (-1, 1))}


def test_roots_of_one_minor_only_are_no_zeros():
    assert groups(WIDE) == groups([["0"]]) == set()


def test_zero_and_infinity():
    phi = spectrum([["1", "z^2"], ["z^-2", "2"]])
    assert phi.at(0).indices == phi.at(None).indices == (-2, 2)
    assert (phi.at(0).columns[0], phi.at(None).columns[0]) == ({0: poly(1)}, {1: poly(1)})
    assert (phi.at(3).divisor, phi.at(3).indices) == (poly(1, -3), (0, 0))


def test_local_columns_do_not_vanish_at_the_point():
    phi = spectrum([[A, A, "0"], [A, f"{A} + {A}^2", "0"], ["0", "0", "0"]])
    local = phi.at(1)
    assert local.indices == (2, 4)
    assert all(any(f.eval(1) for f in column.values()) for column in local.columns + local.kernel)
    assert remove(dot({j: phi.N[1, j] for j in (0, 1)}, local.columns[1], QQ), poly(1, -1))[0] == 4


@pytest.mark.parametrize(("entry", "x"), [("1", 1), (A, -1), (f"{A}/{B}", 2), (f"{A}*{B}*(2*{A} + 1)", -2)])
def test_regular_point(entry, x):
    assert spectrum([[entry]]).regular_point == x


@pytest.mark.parametrize(
    "diagonal", [[A], [f"{A}^2"], [f"1/{A}"], ["1", f"1/{A}", A], ["0", B], ["1/(3 - z - 1/z)", "1", "2"]]
)
def test_sign_near_one(diagonal):
    def phi(negated):
        entries = [f"-{x}" if i == negated else x for i, x in enumerate(diagonal)]
        return spectrum([[x if i == j else "0" for j in range(len(entries))] for i, x in enumerate(entries)])

    phi(None).require_positive(phi(None).at(x) for x in (1, -1))
    for negated in (i for i, x in enumerate(diagonal) if x != "0"):
        with pytest.raises(Refuted, match="negative on the circle"):
            phi(negated).require_positive([])


def test_a_zero_diagonal_is_indefinite():
    with pytest.raises(Refuted, match="negative on the circle"):
        spectrum([["0", "1"], ["1", "0"]]).require_positive([])


def test_an_odd_index_on_the_circle_is_indefinite():
    phi = spectrum([["z + 1 + 1/z"]])
    with pytest.raises(Refuted, match="changes sign"):
        phi.require_positive(phi.finite)


def test_the_common_denominator_is_limited():
    with applied(Limits(degree=1)):
        spectrum([["1/(z - 2)", "1/(z - 3)"], ["1/(z - 4)", "1/(z - 4)"]])
        with pytest.raises(LimitError, match="common denominator, over its size, is 2"):
            spectrum([["1/(z - 2)", "1/(z - 3)"], ["1/(z - 4)", "1/(z - 5)"]])


def test_blocks_follow_chains_of_entries():
    rows = [["1" if (i, j) in {(0, 3), (3, 0), (2, 3), (3, 2)} else "0" for j in range(5)] for i in range(5)]
    assert spectrum(rows).block_of == [0, 1, 0, 0, 4]


def test_a_group_is_split_by_the_pivots_of_another_block():
    """The zeros of the first block are no zeros of the second, but its first pivot vanishes at one."""
    phi = spectrum([[f"{A}*{B}", "0", "0"], ["0", A, "1"], ["0", "1", "7"]])
    for x in (1, -1):
        [local] = [local for local in phi.finite if not local.divisor.eval(x)]
        assert local.indices == (0, 0, 2)
        assert Matrix([[V[i].eval(x) if i in V else 0 for i in range(3)] for V in local.columns]).det()
