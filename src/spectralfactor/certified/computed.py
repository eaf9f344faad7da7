"""A rational matrix from either route, as the rest of the package sees it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

from spectralfactor.algebra.cayley import Time
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.scaled import Scaled
from spectralfactor.certified.enclosure import Enclosure, Realization, enclose_exact
from spectralfactor_invariants.limits import applied, current_limits


@dataclass(frozen=True)
class Computed:
    """It can be enclosed to any number of digits, and may be known exactly.

    `order` gives the least valuation among the entries at a point: negative at a pole, and positive
    where they all vanish. The point is a rational or complex rational number, given by its minimal
    polynomial, or None for infinity.

    In continuous `time` the variable is s. A route that holds the matrix as a model gives `realize`, which
    encloses a realization to some digits.
    """

    shape: tuple[int, int]
    exact: Scaled | None
    enclose: Callable[[int], Enclosure]
    order: Callable[[Poly | None], int]
    time: Time = "discrete"
    realize: Callable[[int], Realization] | None = None

    @staticmethod
    def exactly(matrix: Scaled, time: Time = "discrete") -> Computed:
        enclose = cache(partial(enclose_exact, matrix))
        return Computed(matrix.shape, matrix, enclose, partial(_order, matrix), time)

    @staticmethod
    def on_demand(
        shape: tuple[int, int], enclose: Callable[[int], Enclosure], order: Callable[[Poly | None], int]
    ) -> Computed:
        """Later calls run under the limits that are in force now."""
        limits = current_limits()

        @cache
        def limited(digits: int) -> Enclosure:
            with applied(limits):
                return enclose(digits)

        return Computed(shape, None, limited, order)

    @property
    def T(self) -> Computed:
        exact = None if self.exact is None else self.exact.T
        own = self.realize
        realize = None if own is None else lambda digits: own(digits).T
        return Computed(
            self.shape[::-1], exact, lambda digits: self.enclose(digits).T, self.order, self.time, realize
        )


def _order(matrix: Scaled, point: Poly | None) -> int:
    entries = (x for x in matrix.core.entries() if x)
    return min((-x.max_degree if point is None else x.valuation(point) for x in entries), default=1)
