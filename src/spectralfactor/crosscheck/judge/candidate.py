"""The two kinds of candidate: a rational matrix, and samples on a grid of frequencies."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from flint import acb_mat, arb

from spectralfactor.algebra.factoring import primes_of
from spectralfactor.algebra.field import Scalar
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.roots import Root, roots_of
from spectralfactor.algebra.scaled import Scaled
from spectralfactor.certified.enclosure import Enclosure, digits_to_bits, enclose_exact
from spectralfactor.crosscheck.judge.circle import Evaluator, degree, near_poles, unit
from spectralfactor.crosscheck.judge.distance import Comparison
from spectralfactor.crosscheck.judge.reference import Reference
from spectralfactor.errors import InputError
from spectralfactor_invariants.precision import rising_precisions, working_precision

Lists: TypeAlias = Sequence[Sequence[tuple[list[Scalar], list[Scalar]]]]


@dataclass(frozen=True)
class Formula:
    """`lists` holds each entry's numerator and denominator, descending, if that is how they were given."""

    matrix: Scaled
    lists: Lists = ()

    @property
    def T(self) -> Formula:
        return Formula(self.matrix.T, list(zip(*self.lists)))

    @cached_property
    def poles(self) -> list[Root]:
        """The finite ones."""
        core = self.matrix.core
        dens = dict.fromkeys(x.den for x in core.entries())
        primes = dict.fromkeys(prime for den in dens for prime in primes_of(den, core.field))
        return [root for prime in primes for root in roots_of(prime)]

    def enclose(self, digits: int) -> Enclosure:
        return enclose_exact(self.matrix, digits)

    def compare(self, reference: Reference) -> Comparison:
        """The grid follows the degrees and poles of both, so that nothing hides between its points."""
        order, wanted = degree(self.enclose(1)), digits_to_bits(reference.digits)
        angles = reference.angles(order) + near_poles(reference.degree + order, self.poles, wanted)
        nodes = [node for node in map(reference.node, angles) if node]
        precisions = rising_precisions(reference.bits + order // 8, "evaluating the candidate")
        values: list[acb_mat] = []
        while True:
            bits = next(precisions)
            evaluate = Evaluator(self.enclose(bits // 3))
            try:
                with working_precision(bits):
                    for node in nodes[len(values) :]:
                        values.append(evaluate(unit(node.angle), wanted))
                return Comparison(reference, nodes, values)
            except ZeroDivisionError:  # close to a pole
                continue

    def reversals(self) -> Iterator[Formula]:
        """The candidate with both of its lists reversed, and with only the numerators reversed."""
        for step in (1, -1) if self.lists else ():
            rows = ([Rational.of(Poly.of(a), Poly.of(b[::step])) for a, b in row] for row in self.lists)
            yield Formula(Scaled.of(Matrix.of(rows)))


@dataclass(frozen=True)
class Samples:
    """The value at exp(i * angle), for each angle. Values need not be finite."""

    angles: Sequence[arb]
    values: Sequence[acb_mat]

    @property
    def T(self) -> Samples:
        return replace(self, values=[value.transpose() for value in self.values])

    def compare(self, reference: Reference) -> Comparison:
        kept = [(node, value) for node, value in zip(map(reference.node, self.angles), self.values) if node]
        if not kept:
            raise InputError("every frequency that was given is at a pole of W")
        return Comparison(reference, [node for node, _ in kept], [value for _, value in kept])


Candidate: TypeAlias = Formula | Samples
