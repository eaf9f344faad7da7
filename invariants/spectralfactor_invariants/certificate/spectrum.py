"""The exact facts about Phi = N/d: its symmetry, rank, structural indices and sign on the circle."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from math import prod

from spectralfactor_invariants.certificate.elimination import Elimination
from spectralfactor_invariants.certificate.field import Field
from spectralfactor_invariants.certificate.polynomials import (
    Column,
    Polynomial,
    Quotient,
    degree,
    linear,
    mirrored,
    polynomial,
    remove,
)
from spectralfactor_invariants.certificate.report import require
from spectralfactor_invariants.limits import current_limits


@dataclass(frozen=True, eq=False)
class Local:
    """Phi at each root of a square-free `divisor`.

    With `kernel`, the `columns` V_j form a matrix that is invertible there. Phi V_j has valuation
    `indices[j]`, and its leading terms are independent.
    """

    divisor: Polynomial
    indices: tuple[int, ...]
    columns: list[Column]
    kernel: list[Column]


class Spectrum:
    """A square rational matrix over `field`. The methods that start with `require` prove it a spectrum.

    `N` holds the non-zero entries. Channels that no chain of them joins lie in different blocks, and each
    block is eliminated by itself. `block_of` gives each channel the first of its block.
    """

    def __init__(self, entries: Sequence[Sequence[Quotient]], field: Field) -> None:
        """Each entry is a numerator and a denominator in lowest terms."""
        self.field, self.n = field, len(entries)
        given = {(i, j): entry for i, row in enumerate(entries) for j, entry in enumerate(row) if entry[0]}
        self.d = polynomial([1], field.domain)
        what = "the degree of Phi's common denominator, over its size,"
        for _, den in given.values():
            self.d *= den.exquo(den.gcd(self.d))
            current_limits().require("degree", degree(self.d) // self.n, what)
        self.N = {place: num * self.d.exquo(den) for place, (num, den) in given.items()}
        self.block_of = list(range(self.n))
        for i, j in self.N:
            first, second = sorted((self.block_of[i], self.block_of[j]))
            if first != second:
                self.block_of = [first if block == second else block for block in self.block_of]

    def require_para_hermitian(self, continuous: bool = False) -> None:
        """`continuous` only says in which variable to name a fault."""
        power, zero = max(map(degree, [self.d, *self.N.values()])), polynomial([], self.field.domain)
        star, (at, mirror) = mirrored(self.d, power), ("s", "-s") if continuous else ("z", "1/z")
        for i, j in sorted({(max(place), min(place)) for place in self.N}):
            holds = self.N.get((i, j), zero) * star == mirrored(self.N.get((j, i), zero), power) * self.d
            require(holds, f"entry ({i + 1}, {j + 1}) at {at} is not entry ({j + 1}, {i + 1}) at {mirror}")

    @cached_property
    def rank(self) -> int:
        return sum(len(block.generic) for block in self._blocks)

    @cached_property
    def finite(self) -> list[Local]:
        """The poles and zeros other than 0 and infinity, in groups that share their structure.

        Nothing is factored: a group is split whenever a pivot vanishes to a higher order at some of its
        roots than at others.
        """
        todo, found = self._candidates(), []
        while todo:
            divisor = todo.pop()
            minors = chain([self.d], (p.minor for block in self._blocks for p in block.pivots(divisor)))
            common = (remove(f, divisor)[1].gcd(divisor).monic() for f in minors)
            if part := next(filter(degree, common), None):
                todo += [part, divisor.exquo(part)]
            else:
                found.append(self._local(divisor))
        return [local for local in found if any(local.indices)]

    @cached_property
    def singular(self) -> Polynomial:
        """The monic polynomial with one simple root at each of those poles and zeros."""
        return prod((local.divisor for local in self.finite), start=polynomial([1], self.field.domain))

    def at(self, x: int | None) -> Local:
        """The structure at a whole number, or at infinity (None) in the variable 1/z.

        Phi(1/z) is Phi(z) transposed.
        """
        return self._local(linear(x or 0, self.field.domain), transposed=x is None)

    @cached_property
    def regular_point(self) -> int:
        """The first of 1, -1, 2, -2, ... that is neither a pole nor a zero. Nor is its reciprocal."""
        return next(x for k in count(1) for x in (k, -k) if self.singular.eval(x))

    def require_positive(self, on_circle: Iterable[Local], continuous: bool = False) -> None:
        """Even indices on the circle keep the signature constant, so the signs near z = 1 decide."""
        boundary, one = ("axis", "s = 0") if continuous else ("circle", "z = 1")
        odd = any(index % 2 for local in on_circle for index in local.indices)
        require(not odd, f"an eigenvalue changes sign on the {boundary}, where a structural index is odd")
        order, sign = self._near_one(self.d)
        for k, pivot in (pair for block in self._blocks for pair in enumerate(block.generic, 1)):
            # The principal minor of Phi is about c (z - 1)^v, and (z - 1)^2 is negative along the circle.
            own_order, own_sign = self._near_one(pivot.minor)
            positive = (own_sign == sign**k) == ((own_order - k * order) % 4 == 0)
            require(pivot.on_diagonal and positive, f"an eigenvalue is negative on the {boundary} near {one}")

    def _near_one(self, f: Polynomial) -> tuple[int, int]:
        order, rest = remove(f, linear(1, self.field.domain))
        return order, self.field.sign(rest.eval(1))

    @cached_property
    def _blocks(self) -> list[Elimination]:
        entries: dict[int, dict[tuple[int, int], Polynomial]] = {block: {} for block in self.block_of}
        for (i, j), f in self.N.items():
            entries[self.block_of[i]][i, j] = f
        return [
            Elimination(N, [i for i in range(self.n) if self.block_of[i] == block], self.field.domain)
            for block, N in entries.items()
        ]

    def _candidates(self) -> list[Polynomial]:
        """Coprime square-free polynomials with the roots, but for 0, of d and of each block's last minor."""
        found: list[Polynomial] = []
        for f in [self.d, *(pivot.minor for block in self._blocks for pivot in block.generic[-1:])]:
            new, parts = remove(f, linear(0, self.field.domain))[1].sqf_part().monic(), []
            for old in found:
                common = old.gcd(new).monic()
                parts += [common, old.exquo(common)]
                new = new.exquo(common)
            found = list(filter(degree, [*parts, new]))
        return found

    def _local(self, divisor: Polynomial, transposed: bool = False) -> Local:
        pole, found, kernel = remove(self.d, divisor)[0], list[tuple[int, Column]](), []
        for block in self._blocks:
            exponents, columns, vectors = block.local(divisor, transposed)
            found += zip(exponents, columns)
            kernel += vectors
        found.sort(key=lambda pair: pair[0])
        return Local(divisor, tuple(e - pole for e, _ in found), [column for _, column in found], kernel)
