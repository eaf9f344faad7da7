"""The rank, structural indices and McMillan degree of a rational matrix, without its Smith transforms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from spectralfactor.algebra.elimination import LocalForm, Stage, local_form
from spectralfactor.algebra.factoring import primes_of
from spectralfactor.algebra.field import Field
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Poly, Z, gcd_all
from spectralfactor.algebra.rational import Rational
from spectralfactor.progress import report


class Structure:
    """The exact pole and zero structure of G = N/d. Each part is worked out when first asked for.

    `likely` may hold a numerator and a denominator that share factors with it, which speeds factoring.
    """

    def __init__(self, G: Matrix, likely: Sequence[Poly] = ()) -> None:
        self.G = G
        self._likely = likely
        self.field: Field = G.field
        self.N, self.d = G.fraction()
        self._start = Stage.start(self.N)
        self._forms: dict[Poly, LocalForm] = {}

    def form(self, prime: Poly) -> LocalForm:
        """The local Smith form of N at an irreducible polynomial."""
        if prime not in self._forms:
            self._forms[prime] = local_form(self._start, prime)
        return self._forms[prime]

    def indices(self, prime: Poly) -> tuple[int, ...]:
        """The structural indices of G at each root of an irreducible polynomial, ascending."""
        pole = self.d.valuation(prime)
        return tuple(e - pole for e in self.form(prime).exponents)

    @property
    def rank(self) -> int:
        return len(self.form(Z).pivots)

    @cached_property
    def finite(self) -> dict[Poly, tuple[int, ...]]:
        """The indices at every irreducible polynomial where one of them is not zero."""
        if self.rank == 0:
            return {}
        # A zero of N is a root of every minor of the largest order, such as those of the last block.
        minors = gcd_all(self.form(Z).stages[-2].block.values())
        report("factoring the determinant")
        poles = primes_of(self.d, self.field, self._likely[1:])
        for prime in poles:
            minors = minors / prime ** minors.valuation(prime)
        zeros = primes_of(minors, self.field, self._likely[:1])
        found = {prime: self.indices(prime) for prime in poles + zeros}
        return {prime: indices for prime, indices in found.items() if any(indices)}

    def minors(self) -> Iterator[tuple[tuple[tuple[int, int], ...], Poly]]:
        """Minors of N of the largest order, with their pivots. They have no common root outside `finite`."""
        generic = self.form(Z)
        yield from (((*generic.pivots[:-1], place), x) for place, x in generic.stages[-2].block.items() if x)
        yield from ((form.pivots, form.minor) for form in list(self._forms.values()))

    @cached_property
    def at_infinity(self) -> tuple[int, ...]:
        return Structure(self.G.map(Rational.star)).indices(Z)

    @property
    def mcmillan_degree(self) -> int:
        finite = sum(
            prime.degree * pole_degree(self.indices(prime)) for prime in primes_of(self.d, self.field)
        )
        return finite + pole_degree(self.at_infinity)

    def determinant(self) -> Rational:
        """The determinant of a square matrix."""
        n, form = self.G.width, self.form(Z)
        if self.rank < n:
            return Rational.of(0)
        order = [j for _, j in sorted(form.pivots)]
        swaps = sum(a > b for k, a in enumerate(order) for b in order[k:])
        return Rational.of(form.minor * (-1) ** swaps, self.d**n)


def pole_degree(indices: tuple[int, ...]) -> int:
    """The degree of the pole at a point with these structural indices."""
    return -sum(index for index in indices if index < 0)
