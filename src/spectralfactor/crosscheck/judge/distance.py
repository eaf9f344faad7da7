"""How far a candidate is from our factor on a grid, after the best constant orthogonal alignment."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import acb, acb_mat, arb, arb_mat

from spectralfactor.algebra.balls import to_mpmath
from spectralfactor.crosscheck.judge.reference import Node, Reference
from spectralfactor_invariants.precision import working_precision


@dataclass(frozen=True)
class Distance:
    """`frequency` is where the error is largest. `excused` is the largest difference put down to rounding."""

    error: float
    residual: float
    frequency: float | None = None
    excused: float = 0.0


FAR = Distance(math.inf, math.inf)


class Comparison:
    """A candidate's values beside ours, node by node."""

    def __init__(self, reference: Reference, nodes: Sequence[Node], values: Sequence[acb_mat]) -> None:
        self.reference = reference
        self.nodes = nodes
        self.values = values
        self.shape = values[0].nrows(), values[0].ncols()

    def changed(self, change: Callable[[acb_mat, arb], acb_mat]) -> Comparison:
        """The comparison for another candidate, made from each value and its angle."""
        with working_precision(self.reference.bits):
            values = [change(value, node.angle) for value, node in zip(self.values, self.nodes)]
        return Comparison(self.reference, self.nodes, values)

    @cached_property
    def is_possible(self) -> bool:
        finite = all(x.is_finite() for value in self.values for x in value.entries())
        return finite and self.shape[1] == self.reference.width

    @cached_property
    def pairs(self) -> list[tuple[acb_mat, acb_mat]]:
        """(theirs, ours), weighted, and filled up with zero rows to one height."""
        height = max(self.shape[0], self.reference.rank, 1)
        with working_precision(self.reference.bits):
            return [
                (_padded(value * node.weights, height), _padded(node.W, height))
                for value, node in zip(self.values, self.nodes)
            ]

    def moment(self, left: int, right: int) -> arb_mat:
        """The real part of the sum of X Y^H, where 0 picks theirs and 1 ours. Noisy nodes count less."""
        height = self.pairs[0][0].nrows()
        with working_precision(self.reference.bits):
            total = acb_mat(height, height)
            for pair, node in zip(self.pairs, self.nodes):
                trust = (1 + node.noise / (100 * self.reference.rounding)) ** -2
                total += pair[left] * adjoint(pair[right]) * trust
            return total.real.mid()

    @cached_property
    def distance(self) -> Distance:
        if not self.is_possible:
            return FAR
        error, residual, frequency, excused = 0.0, 0.0, None, 0.0
        with working_precision(self.reference.bits):
            T = acb_mat(_nearest_orthogonal(self.moment(0, 1), self.reference.bits))
            for (theirs, ours), node in zip(self.pairs, self.nodes):
                columns = (theirs - T * ours).transpose().tolist()
                here = max(math.hypot(*(float(abs(x)) for x in column)) for column in columns)
                if node.noise and here <= node.noise:
                    excused = max(excused, here)
                    continue
                if here > error:
                    error, frequency = here, abs(math.remainder(float(node.angle), math.tau))
                gram = adjoint(theirs) * theirs - adjoint(ours) * ours
                defect = max(float(abs(x)) for x in gram.entries())
                residual = max(residual, defect if defect > 2 * node.noise else 0)
        return Distance(error, residual, frequency, excused)


def adjoint(matrix: acb_mat) -> acb_mat:
    return matrix.conjugate().transpose()


def _padded(matrix: acb_mat, height: int) -> acb_mat:
    missing = (height - matrix.nrows()) * matrix.ncols()
    return acb_mat(height, matrix.ncols(), matrix.entries() + [0] * missing) if missing else matrix


def _nearest_orthogonal(M: arb_mat, bits: int) -> arb_mat:
    """U V^T for M = U S V^T, which solves the orthogonal Procrustes problem."""
    if M.nrows() == 1:
        return arb_mat([[-1 if M[0, 0] < 0 else 1]])
    import mpmath

    context = mpmath.MPContext()
    context.prec = bits
    U, _, Vt = context.svd_r(context.matrix([[to_mpmath(acb(x), bits) for x in row] for row in M.tolist()]))
    return arb_mat([[arb(x) for x in row] for row in (U * Vt).tolist()])
