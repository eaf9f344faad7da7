"""Split an irreducible polynomial by a partition of its roots, over the field that this needs."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import gcd, prod
from typing import Generic, TypeVar

from flint import acb

from spectralfactor.algebra.extension import adjoin_factor
from spectralfactor.algebra.field import Field
from spectralfactor.algebra.polynomial import ONE, Poly
from spectralfactor.algebra.resolvent import candidate_count
from spectralfactor.algebra.roots import Root, roots_of
from spectralfactor_invariants.precision import rising_precisions, working_precision

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Partition(Generic[Key]):
    """The roots of `prime`, in labelled groups.

    If `prime` is self-reciprocal, `mirror` may map a group to the one that holds its reciprocals.
    All groups but one, at most, must then be named there, once.
    """

    prime: Poly
    groups: Mapping[Key, Sequence[Root]]
    mirror: Mapping[Key, Key]

    def degree_bound(self) -> int:
        """A bound on the degree that the split adds to the field. No field is built."""
        if self._deflated is not None:
            return self._deflated[1].degree_bound()
        counts, left = [], self.prime.degree
        for key in self._to_adjoin():
            size = sum(root.count for root in self.groups[key])
            counts.append(candidate_count(left, size, key in self.mirror))
            left -= 2 * size if key in self.mirror else size
        return prod(counts)

    def split(self, field: Field) -> tuple[Field, dict[Key, Poly]]:
        """An extension of `field`, and over it the monic polynomial of each group."""
        if self._deflated is not None:
            step, smaller = self._deflated
            field, parts = smaller.split(field)
            return field, {key: part.compose(ONE.shift(step)) for key, part in parts.items()}
        parts, rest = {}, self.prime
        for key in self._to_adjoin():

            def chosen(bits: int, key: Key = key) -> list[acb]:
                return [value for root in self.groups[key] for value in root.balls(bits)]

            field, parts[key] = adjoin_factor(field, rest, chosen, key in self.mirror)
            rest = rest / parts[key]
            if key in self.mirror:
                parts[self.mirror[key]] = parts[key].reciprocal()
                rest = rest / parts[self.mirror[key]]
        return field, {key: parts.get(key, rest) for key in self.groups}

    def _to_adjoin(self) -> list[Key]:
        """The groups that cost an extension. The others are reciprocals, or what is left."""
        return list(self.mirror) or list(self.groups)[:-1]

    @cached_property
    def _deflated(self) -> tuple[int, Partition[Key]] | None:
        """(m, the same partition for q), if the prime is q(z^m) and the groups respect that."""
        coefficients = self.prime.coefficients()
        step = gcd(*(k for k, c in enumerate(coefficients) if c))
        if step < 2 or len(self.groups) < 2:
            return None
        smaller = Poly.of(coefficients[::step])
        targets = roots_of(smaller)
        groups = {
            key: list(dict.fromkeys(_power(root, step, targets) for root in roots))
            for key, roots in self.groups.items()
        }
        if sum(map(len, groups.values())) != len(targets):
            return None
        return step, Partition(smaller, groups, self.mirror)


def _power(root: Root, exponent: int, targets: Sequence[Root]) -> Root:
    """The target that stands for a power of a root."""
    precisions = rising_precisions(40, "matching roots")
    while True:
        bits = next(precisions)
        with working_precision(2 * bits):
            value = root.ball(bits) ** exponent
        found = [t for t in targets if any(value.overlaps(other) for other in t.balls(bits))]
        if len(found) == 1:
            return found[0]
