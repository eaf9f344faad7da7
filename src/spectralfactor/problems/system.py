"""A rational matrix in a solution, such as W, with its poles and zeros."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from spectralfactor.algebra.roots import Location, roots_of
from spectralfactor.algebra.structure import Structure
from spectralfactor.certified.computed import Computed
from spectralfactor.errors import NotExactError
from spectralfactor.problems.points import Point, points

# Points (None is infinity) and the structural indices there. Every pole and zero is among them.
Sites: TypeAlias = Sequence[tuple[Location | None, tuple[int, ...]]]


@dataclass(frozen=True)
class System:
    """`find_sites` is given where the route knows the poles and zeros. It is called when they are needed."""

    computed: Computed
    digits: int
    find_sites: Callable[[], Sites] | None = None
    name: str = "G"

    @cached_property
    def sites(self) -> Sites:
        if self.find_sites is not None:
            return self.find_sites()
        if self.computed.exact is None:
            raise NotExactError(
                f"the poles and zeros of {self.name} are not known exactly on the certified route; "
                'use method="exact", or export its coefficients'
            )
        structure = Structure(self.computed.exact.core)
        finite = [(root, indices) for prime, indices in structure.finite.items() for root in roots_of(prime)]
        return [*finite, (None, structure.at_infinity)] if structure.rank else []

    @cached_property
    def poles(self) -> tuple[Point, ...]:
        return points(self.sites, -1, self.digits)

    @cached_property
    def zeros(self) -> tuple[Point, ...]:
        return points(self.sites, 1, self.digits)
