"""Round-trip Riccati equations with known answers, and hold the solver against `verify`'s other method.

SPECTRALFACTOR_EXAMPLES sets the length of the run.
"""

import mpmath
import pytest
import sympy as sp
from hypothesis import find, given, settings

import spectralfactor as sf
from fuzz.riccati_equations import known_equations, output_equations

SHORT = settings(max_examples=settings().max_examples // 2)


def exactly(rows):
    return sp.Matrix([[sp.Rational(x) for x in row] for row in rows])


def numeric(matrix):
    return mpmath.matrix([[mpmath.mpf(x.p) / x.q for x in row] for row in matrix.tolist()])


@given(known_equations())
def test_the_known_answer_comes_back(known):
    if not known.is_stabilizable:
        with pytest.raises(sf.NoSolutionError, match="does not reach"):
            sf.solve_riccati(*known.arguments)
        return
    solution = sf.solve_riccati(*known.arguments)
    saved = solution.to_json(certificate=True)
    X, K, X_radius, K_radius = (exactly(saved[key]) for key in ("X", "K", "X_radius", "K_radius"))
    assert all(abs(error) <= radius for error, radius in zip(X - known.X, X_radius))
    weighed = zip(known.H * (K - known.K), known.H.applyfunc(abs) * K_radius)
    assert all(abs(error) <= radius for error, radius in weighed)
    assert solution.rank == known.H.to_DM().rank()
    if solution.rank == known.H.rows or not known.boundary:  # otherwise a free input may move the mode
        assert (solution.closed_loop == "boundary") == bool(known.boundary)
    assert sf.verify(saved).ok


@SHORT
@given(output_equations())
def test_an_irrational_answer_is_verified_and_its_factor_is_one(equation):
    A, B, C, D, time = equation
    solution = sf.solve_riccati(A, B, C=C, D=D, time=time, digits=30)
    assert sf.verify(solution).ok
    here, there = sp.Rational(101, 7), sp.Rational(7, 101) if time == "discrete" else sp.Rational(-101, 7)
    G = [D + C * (x * sp.eye(A.rows) - A).to_DM().to_field().inv().to_Matrix() * B for x in (there, here)]
    with mpmath.workdps(40):
        phi = numeric(G[0].T * G[1])
        assert mpmath.mnorm(solution.W(there).T * solution.W(here) - phi, 1) < 1e-25 * mpmath.mnorm(phi, 1)


@pytest.mark.parametrize(
    "is_hard",
    [
        lambda known: known.time == "continuous" and len(known.boundary) > len(set(known.boundary)),
        lambda known: known.boundary and known.H.det() == 0,
        lambda known: known.boundary and known.A.rows > 2 and known.B.row_join(known.A * known.B).rank() == 1,
        lambda known: not known.H.is_positive_semidefinite,
    ],
    ids=["repeated on the axis", "singular on the boundary", "hidden modes", "indefinite"],
)
def test_the_strategy_reaches_its_hard_cases(is_hard):
    assert is_hard(
        find(known_equations(), is_hard, settings=settings(max_examples=2000, phases=["generate"]))
    )
