"""Our own factor, as the yardstick for a candidate. All of it is in the form W* W."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

from flint import acb_mat, arb, arb_poly

from spectralfactor.certified.enclosure import Enclosure, digits_to_bits
from spectralfactor.certified.general import factor
from spectralfactor.crosscheck.judge.circle import (
    Evaluator,
    column_norms,
    degree,
    even_grid,
    near_poles,
    one_norm,
    unit,
)
from spectralfactor.errors import InputError
from spectralfactor.lemmas.placement import Placement, place
from spectralfactor.problems.problem import Problem
from spectralfactor.problems.remedies import analyse_or_explain
from spectralfactor_invariants.limits import current_limits
from spectralfactor_invariants.precision import working_precision

TOLERANCE = 1e-8
_ROUNDING = 4e-15
_SENSITIVE = 100


@dataclass(frozen=True)
class Node:
    """W at one frequency. `weights` is diagonal, and `W` is already multiplied by it.

    `noise` is how far rounded coefficients could move a weighted column. It is 0 away from the poles.
    """

    angle: arb
    W: acb_mat
    weights: acb_mat
    noise: float


def read_tolerance(value: object) -> float:
    try:
        tolerance = math.nan if isinstance(value, bool) else float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        tolerance = math.nan
    if not 1e-250 <= tolerance < math.inf:
        raise InputError(f"the tolerance must be a positive number, at least 1e-250, not {value!r}")
    return tolerance


class Reference:
    """W = N/d, to enough digits for `tolerance`. `known` is (W, its digits), used if they are enough."""

    def __init__(
        self, placement: Placement, form: str, tolerance: float, known: tuple[Enclosure, int] | None = None
    ) -> None:
        self.placement = placement
        self.form = form
        self.tolerance = tolerance
        self.rounding = min(_ROUNDING, tolerance / 100)
        self.digits = 16 - 2 * math.floor(math.log10(self.rounding))
        current_limits().require("digits", self.digits, "the number of digits that this tolerance needs")
        self.rank, self.width = placement.spectrum.rank, placement.spectrum.phi.width
        if known is not None and known[1] >= self.digits:
            self.W = known[0]
        else:
            self.W = factor(placement, "certified", self.digits, True).W.enclose(self.digits)
        self.degree = degree(self.W)
        self.bits = digits_to_bits(self.digits) + 32 + 2 * math.isqrt(self.degree)
        self.den = self.W.den[0][0] if self.rank else arb_poly([1])
        self.poles = [site.root for site in placement.sites if site.root and site.of_w[0] < 0]
        self._evaluate = Evaluator(self.W)

    @staticmethod
    def of(problem: Problem, tolerance: float, known: tuple[Enclosure, int] | None = None) -> Reference:
        spectrum = analyse_or_explain(problem.on_circle, transpose=problem.form == "WW*")
        return Reference(place(spectrum, problem.poles, problem.zeros), problem.form, tolerance, known)

    def angles(self, order: int) -> list[arb]:
        """A grid for the difference between W and a matrix of this degree, but for that one's poles."""
        depth = 2 - math.floor(math.log2(self.rounding))
        return even_grid(self.degree + order) + near_poles(self.degree + order, self.poles, depth)

    def node(self, angle: arb) -> Node | None:
        """None where rounded coefficients could change W entirely: at a pole, or very close to one.

        A column is measured against the smaller of its peak, and the peak of its numerator over |d(z)|.
        So a sharp peak does not hide the errors elsewhere.
        """
        with working_precision(self.bits):
            found = self._at(angle)
            if found is None:
                return None
            W, den = found
            weights = acb_mat(self.width, self.width)
            scales = [min(peak, (top / den).mid()) for peak, top, _ in self._columns]
            for j, scale in enumerate(scales):
                weights[j, j] = (1 / scale).mid()
            noise = 0.0
            if self._den_norm / den > _SENSITIVE:
                sizes = zip(column_norms(W), self._columns, scales)
                noise = max(float((n + w * self._den_norm) / den / scale) for w, (_, _, n), scale in sizes)
            return Node(angle, W * weights, weights, noise * self.rounding)

    def _at(self, angle: arb) -> tuple[acb_mat, arb] | None:
        z = unit(angle)
        den = abs(next(self._evaluate.denominators(z), arb(1))).mid()
        return (self._evaluate(z), den) if den > self._den_norm * (4 * self.rounding) else None

    @cached_property
    def _den_norm(self) -> arb:
        return one_norm(self.den)

    @cached_property
    def _columns(self) -> list[tuple[arb, arb, arb]]:
        """For each column: its peak, the peak of its numerator, and the sum of its coefficients' sizes."""
        phi = self.placement.spectrum.phi
        values = [(column_norms(found[0]), found[1]) for found in map(self._at, self.angles(0)) if found]
        columns = {
            j: (
                max(norms[j] for norms, _ in values),
                max((norms[j] * den).mid() for norms, den in values),
                sum((one_norm(row[j]) for row in self.W.num), arb(0)),
            )
            for j in range(self.width)
            if phi[j, j]
        }
        # A zero column has no size of its own, and takes that of the largest.
        largest = max(columns.values(), key=lambda sizes: sizes[0], default=(arb(1), arb(1), arb(0)))
        return [columns.get(j, largest) for j in range(self.width)]

    def coefficient_size(self, column: int) -> arb:
        """The size of a column's numerators, relative to that of the denominator."""
        with working_precision(self.bits):
            return self._columns[column][1] / self._den_norm
