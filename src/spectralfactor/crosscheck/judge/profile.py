"""The rank, McMillan degree, and sides of the poles and zeros: exact, for a matrix as it is written."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.roots import Side, roots_of
from spectralfactor.algebra.structure import Structure

_AFFORDABLE, _MOST_ROOTS = 2 * 10**10, 1100


@dataclass(frozen=True)
class Sides:
    """Counts, with multiplicity. Infinity is outside."""

    inside: int
    circle: int
    outside: int

    def __str__(self) -> str:
        return f"{self.inside} inside, {self.circle} on, {self.outside} outside"


@dataclass(frozen=True)
class Profile:
    rank: int
    mcmillan_degree: int
    poles: Sides
    zeros: Sides


def profile_of(G: Matrix) -> Profile:
    structure = Structure(G)
    if not any(G.entries()):
        return profile_from(0, [])
    sites = [
        (root.side, root.count, nu) for prime, nu in structure.finite.items() for root in roots_of(prime)
    ]
    return profile_from(structure.rank, [*sites, ("outside", 1, structure.at_infinity)])


def is_affordable(G: Matrix) -> bool:
    """Whether `profile_of` takes seconds at most, going by the degree and length of the largest minors."""
    entries = [x for x in G.entries() if x]
    if not entries:
        return True
    dens = {x.den.shift(-x.den.order) for x in entries}
    degree = sum(den.degree for den in dens) + max(max(x.num.degree, x.den.order) for x in entries) + 1
    bits = sum(den.height_bits for den in dens) + max(x.num.height_bits for x in entries)
    order, rational = min(G.shape), any(den.degree for den in dens)
    minor = order * degree * order * bits * G.field.degree**3
    return order * degree <= _MOST_ROOTS and (
        minor * (len(entries) * order * (16 * order * degree if rational else 20) + order * degree)
        <= _AFFORDABLE
    )


def profile_from(rank: int, sites: Iterable[tuple[Side, int, tuple[int, ...]]]) -> Profile:
    """Each site is a side, a number of points there, and the structural indices at each."""
    poles, zeros = (dict.fromkeys(("inside", "circle", "outside"), 0) for _ in range(2))
    for side, count, indices in sites:
        for index in indices:
            (poles if index < 0 else zeros)[side] += count * abs(index)
    return Profile(rank, sum(poles.values()), Sides(**poles), Sides(**zeros))
