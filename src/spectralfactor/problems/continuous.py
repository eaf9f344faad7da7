"""Solve a problem in continuous time, by way of the circle."""

from typing import cast

from spectralfactor.algebra.continuous import ContinuousMatrix
from spectralfactor.certified.general import Method
from spectralfactor.lemmas.placement import place
from spectralfactor.problems.axis_refusals import require_clear_axis
from spectralfactor.problems.problem import Problem
from spectralfactor.problems.remedies import analyse_or_explain
from spectralfactor.problems.solution import Solution
from spectralfactor.reductions.continuous import factor_continuous


def solve_continuous(problem: Problem, method: Method, digits: int, checks: bool) -> Solution:
    """For a problem whose `time` is "continuous"."""
    is_dual = problem.form == "WW*"
    spectrum = analyse_or_explain(problem.phi, transpose=is_dual)
    require_clear_axis(spectrum, problem)
    placement = place(spectrum, problem.poles, problem.zeros)
    phi = problem.phi.T if is_dual else problem.phi
    return Solution(
        problem, factor_continuous(cast(ContinuousMatrix, phi), placement, method, digits, checks), digits
    )
