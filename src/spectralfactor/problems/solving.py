"""From a problem to its solution: pick the route, and run it."""

from spectralfactor.certified.general import Method, factor
from spectralfactor.lemmas.placement import place
from spectralfactor.problems.continuous import solve_continuous
from spectralfactor.problems.problem import Problem
from spectralfactor.problems.remedies import analyse_or_explain
from spectralfactor.problems.solution import Solution


def solve(problem: Problem, method: Method = "auto", digits: int = 50, checks: bool = True) -> Solution:
    """Factor a problem that has been read, under the limits in force."""
    if problem.time == "continuous":
        return solve_continuous(problem, method, digits, checks)
    spectrum = analyse_or_explain(problem.on_circle, transpose=problem.form == "WW*")
    placement = place(spectrum, problem.poles, problem.zeros)
    return Solution(problem, factor(placement, method, digits, checks), digits)
