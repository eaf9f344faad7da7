"""Exact constant matrices, and what the input reaches."""

import pytest
import sympy as sp
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st

from spectralfactor.algebra.extension import sqrt
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.reductions.riccati.exact import PRIME, Exact, determinant
from spectralfactor.reductions.riccati.reachable import motions, unreached


def exact(rows):
    return Exact([[fmpq(x) if isinstance(x, int) else x for x in row] for row in rows], len(rows[0]))


def grids(height, width, entries=(0, 0, 1, -1, 2)):
    row = st.lists(st.sampled_from(entries), min_size=width, max_size=width)
    return st.lists(row, min_size=height, max_size=height)


@given(grids(3, 3, (0, 1, -7, PRIME, 10**40)), grids(3, 3))
def test_the_determinant_of_a_pencil(M, E):
    z = sp.Symbol("z")
    true = sp.Poly((sp.Matrix(M) / 3 - z * sp.Matrix(E)).det(method="berkowitz"), z)
    if not true.is_zero:
        found = determinant(exact(M) * fmpq(1, 3), exact(E), next(k for k in range(4) if true.eval(k)))
        assert found == Poly.of([fmpq(c.p, c.q) for c in true.all_coeffs()[::-1]])


def test_an_unlucky_prime_does_not_decide_a_rank():
    assert exact([[PRIME, 0], [0, 1]]).rank == 2
    assert unreached(exact([[0, PRIME], [0, 0]]), exact([[0], [1]])).height == 0


def test_a_hidden_direction_may_be_long():
    long = 10**30 + 1
    assert unreached(exact([[2, 0], [0, 2]]), exact([[long], [-1]])) == exact([[1, long]])


def test_irrational_entries():
    root = sqrt(fmpq(2))
    A = exact([[root, 0, 0], [0, root, 1], [0, 0, root]])
    assert (A.charpoly(), A.minpoly()) == (Poly.of([-root, 1]) ** 3, Poly.of([-root, 1]) ** 2)
    assert unreached(A, exact([[0], [0], [1]])) == exact([[1, 0, 0]])


def test_a_system_with_no_solution():
    with pytest.raises(ZeroDivisionError):
        exact([[1], [1]]).solve(exact([[1], [2]]))


@given(grids(4, 4), grids(4, 2))
def test_the_motions_go_from_rest_to_rest_and_are_a_basis(a, b):
    A, B = exact(a), exact(b)
    paths, rest = motions(A, B), Exact.zero(4, 1)
    for path in paths:
        assert path[:4, :1] == rest
        assert Exact.blocks([A, B]) @ path == Exact.blocks([path[:4, 1:], rest])
    reached = sp.Matrix.hstack(*(sp.Matrix(a) ** k * sp.Matrix(b) for k in range(4))).rank()
    assert Exact.blocks(paths).rank == Exact.blocks(paths).width == reached + 2
    assert unreached(A, B).height == 4 - reached
