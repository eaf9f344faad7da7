"""What `factorize` returns."""

from __future__ import annotations

import os
from functools import cached_property
from typing import Any, Literal

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.certified.computed import Computed
from spectralfactor.certified.factorization import Factorization
from spectralfactor.io.display.report import digits_in, report
from spectralfactor.io.display.text import as_text
from spectralfactor.io.export.saving import save
from spectralfactor.io.points import Point, points
from spectralfactor.io.problem import Problem
from spectralfactor.io.transfer import Transfer
from spectralfactor.theorems.exact import Steps
from spectralfactor_invariants.claims import Check


class Result:
    """The minimal spectral factor of a problem, with its structure and the checks that it passed.

    For the form "WW*" the work is done on Phi transposed, and `steps` shows that work.
    """

    def __init__(self, problem: Problem, factorization: Factorization, digits: int) -> None:
        self._problem = problem
        self._factorization = factorization
        self.digits = digits

    @property
    def phi(self) -> Matrix:
        """The spectrum that was factored, after any repairs."""
        return self._problem.phi

    @property
    def form(self) -> str:
        return self._problem.form

    @property
    def repairs(self) -> tuple[dict[str, str], ...]:
        """What the opt-in remedies changed, and by how much."""
        return self._problem.repairs

    @property
    def rank(self) -> int:
        return self._factorization.placement.spectrum.rank

    @property
    def mcmillan_degree(self) -> int:
        """That of W, which is half that of Phi."""
        return self._factorization.placement.mcmillan_degree

    @property
    def is_exact(self) -> bool:
        return self._factorization.W.exact is not None

    @property
    def method(self) -> Literal["exact", "certified"]:
        """The route that ran."""
        return "exact" if self.is_exact else "certified"

    @cached_property
    def W(self) -> Transfer:
        sites = self._factorization.placement.sites
        structure = [(site.root, site.of_w) for site in sites]
        return Transfer(self._oriented(self._factorization.W), self.digits, sites=structure, name="W")

    @cached_property
    def right_inverse(self) -> Transfer:
        """X with W X = I, analytic outside the region of the zeros. For "WW*" it is the left inverse."""
        placement = self._factorization.placement
        negated = [(site.root, tuple(-k for k in reversed(site.of_w))) for site in placement.sites]
        structure = negated if self.rank == self.phi.width else None
        inverse = self._oriented(self._factorization.W_right)
        return Transfer(inverse, self.digits, sites=structure, name="X")

    @cached_property
    def poles(self) -> tuple[Point, ...]:
        """W's poles, infinity included, with their structural indices."""
        return points(((s.root, s.of_w) for s in self._factorization.placement.sites), -1, self.digits)

    @cached_property
    def zeros(self) -> tuple[Point, ...]:
        """W's zeros, infinity included, with their structural indices."""
        return points(((s.root, s.of_w) for s in self._factorization.placement.sites), 1, self.digits)

    @property
    def steps(self) -> Steps | None:
        """The matrices of the four steps. None if they did not run: a certified result, or a zero Phi."""
        proof = self._factorization.proof
        return None if proof is None else proof.steps

    @property
    def checks(self) -> tuple[Check, ...]:
        """The clauses that the run-time checkers passed."""
        return tuple(check for checks in self._factorization.ledger.passed.values() for check in checks)

    def to_json(self, *, certificate: bool = False) -> dict[str, object]:
        """The result file, as plain data."""
        from spectralfactor.io.result_file import result_json

        return result_json(self, certificate)

    def save(self, path: str | os.PathLike[str], *, certificate: bool = False) -> None:
        """Write a .json, .npz or .mat file, whole or not at all. Only JSON can hold a certificate."""
        save(self, path, certificate)

    def explain(self, format: str = "text") -> str:
        """The worked solution, as "text", "markdown" or a whole "latex" document."""
        from spectralfactor.io.display.explain import explain

        return explain(self, format)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Any:
        """Draw the poles and zeros of Phi and W, and Phi's eigenvalues. Returns the matplotlib figure.

        With `path` (.png, .svg or .pdf) it is saved there. Without, `matplotlib.pyplot.show()` shows it.
        """
        from spectralfactor.io.display.plot import require_drawable, saved_figure, shown_figure
        from spectralfactor.io.display.plot_data import plot_data

        require_drawable(path)
        return shown_figure(plot_data(self)) if path is None else saved_figure(plot_data(self), path)

    def __str__(self) -> str:
        """The report that `spectralfactor factor` prints."""
        return format(self)

    def __format__(self, spec: str) -> str:
        """f"{result:.30}" is the report with nothing cut short, to 30 digits."""
        return as_text(report(self, digits_in(spec)))

    def _repr_latex_(self) -> str | None:
        return self.W._repr_latex_()

    def __repr__(self) -> str:
        return f"<Result: {self.method}, rank {self.rank}, McMillan degree {self.mcmillan_degree}>"

    def _oriented(self, matrix: Computed) -> Computed:
        return matrix.T if self.form == "WW*" else matrix
