"""The certified route's stand-in for step 1: the local Smith forms of N, where Phi = N/d."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import Any, Protocol

from spectralfactor_invariants.algebra.minors import leading_minors
from spectralfactor_invariants.algebra.protocols import Matrix, Poly
from spectralfactor_invariants.claims import Check, Claim


class LocalForm(Protocol):
    @property
    def exponents(self) -> Sequence[int]: ...
    @property
    def pivots(self) -> Sequence[tuple[int, int]]: ...
    @property
    def minor(self) -> Poly: ...

    def column(self, k: int, /) -> Sequence[Poly]: ...
    def kernel(self) -> Sequence[Sequence[Poly]]: ...


class Structure(Protocol):
    @property
    def G(self) -> Matrix: ...
    @property
    def rank(self) -> int: ...
    @property
    def finite(self) -> Mapping[Any, Sequence[int]]: ...

    def form(self, prime: Any, /) -> LocalForm: ...


def check_local_structure(w: Structure) -> tuple[Check, ...]:
    """The columns bound the indices from below, and the pivots' minor bounds their sum from above."""
    claim = Claim("Local Smith forms")
    N, d = w.G.fraction()
    generic = w.form((d**0).shift(1))
    kernel, n = generic.kernel(), len(N)
    free = sorted(set(range(n)) - {j for _, j in generic.pivots})
    claim.require(
        [[j for j in free if v[j]] for v in kernel] == [[j] for j in free]
        and len(free) == n - w.rank
        and not any(x for v in kernel for x in _times(N, v)),
        "Phi kills n - r independent vectors",
    )
    image = cache(partial(_times, N))  # a factor and its reciprocal often share their columns
    minors = {tuple(generic.pivots): generic.minor}
    for prime, indices in w.finite.items():
        form, e = w.form(prime), [index + d.valuation(prime) for index in indices]
        minors[tuple(form.pivots)] = form.minor
        claim.require(e == sorted(e) == list(form.exponents), "the indices are those of the local form")
        first = prime ** e[0]
        claim.require(all(first.divides(x) for row in N for x in row), "the first index bounds every entry")
        for k in range(e.count(e[0]), w.rank):
            V, power = form.column(k), prime ** e[k]
            used = [j for _, j in form.pivots[: k + 1]]
            claim.require(
                not prime.divides(V[used[-1]]) and not any(x for j, x in enumerate(V) if j not in used),
                "the columns of the transform stay independent at the point",
            )
            claim.require(
                all(power.divides(x) for x in image(tuple(V))), "Phi V_k vanishes to the order of index k"
            )
        claim.require(form.minor.valuation(prime) == sum(e), "the indices add up to the order of a minor")
    claim.expect(
        all(_is_minor(N, *pair) for pair in minors.items()), "the minors are right at a sample point"
    )
    if w.rank == n:
        net = sum(prime.degree * sum(indices) for prime, indices in w.finite.items())
        claim.require(net == generic.minor.degree - n * d.degree, "the poles and zeros fill the determinant")
    return claim.passed


def _times(N: Sequence[Sequence[Poly]], v: Sequence[Poly]) -> list[Poly]:
    return [sum((x * y for x, y in zip(row[1:], v[1:])), row[0] * v[0]) for row in N]


def _is_minor(N: Sequence[Sequence[Poly]], pivots: Sequence[tuple[int, int]], minor: Poly) -> bool:
    """Compare at the first whole number at which no leading minor vanishes."""
    for x in range(2, 4 + len(N) ** 2 * max(x.degree for row in N for x in row)):
        found = leading_minors([[N[i][j](x) for _, j in pivots] for i, _ in pivots])
        if found[-1]:
            return bool(found[-1] == minor(x))
    return False
