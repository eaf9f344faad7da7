"""Find the real number field over which a polynomial has a chosen factor, without a splitting field.

Every conjugate of the factor is among a finite list of candidates: a conjugate of the field, and a
subset of the roots of the conjugated polynomial. One algebraic integer is formed from each. Their
product polynomial has whole coefficients, which balls pin down, and its irreducible factor at our
own candidate is the new modulus. Lagrange's formula then gives each coefficient of the factor.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial, reduce
from itertools import combinations, product
from math import comb

from flint import acb, acb_poly, ctx, fmpq_poly, fmpz, fmpz_poly

from spectralfactor.algebra.isolation import Isolation
from spectralfactor.errors import FieldDegreeError
from spectralfactor_invariants.limits import current_limits
from spectralfactor_invariants.precision import rising_precisions, working_precision


class Generator:
    """Real root number `index`, from the left and from 0, of a monic irreducible whole polynomial."""

    def __init__(self, modulus: fmpz_poly, index: int) -> None:
        self.modulus = modulus
        self.index = index
        self.degree = modulus.degree()

    @cached_property
    def _roots(self) -> tuple[Isolation, list[int]]:
        """The roots of the modulus, and their order: the real ones first, from the left."""
        roots = Isolation(lambda _: acb_poly(self.modulus))
        real = roots.real_from_the_left()
        return roots, real + [k for k in range(self.degree) if k not in real]

    def conjugate(self, index: int, bits: int) -> acb:
        """A root of the modulus. The real ones come first, from the left."""
        roots, order = self._roots
        return roots.root(order[index], bits)


@dataclass(frozen=True)
class Extension:
    """The old generator and the factor's lower coefficients, as polynomials in the new generator t.

    Each is multiplied by the derivative of t's modulus. If the field does not grow, t is the old generator.
    """

    t: Generator
    old: fmpq_poly
    coefficients: list[fmpq_poly]


# The field can be smaller than the list of candidates. So a list past the limit on the degree is still
# tried, if its product polynomial has no more bits than this, which takes a moment.
_QUICK_BITS = 2**20


@dataclass(frozen=True)
class _Candidate:
    generator: acb
    coefficients: list[acb]  # of the monic factor, the leading 1 left out, scaled to algebraic integers


def candidate_count(degree: int, chosen: int, paired: bool) -> int:
    """A bound on the degree that a factor with `chosen` of `degree` roots adds to the field."""
    return comb(degree // 2, chosen) << chosen if paired else comb(degree, chosen)


def too_large(degree: int, exactly: bool) -> FieldDegreeError:
    shown = str(degree) if degree < 10**12 else f"2^{(degree - 1).bit_length()}"
    return FieldDegreeError(
        f"an exact answer needs a number field of degree {'' if exactly else 'up to '}{shown}, "
        + current_limits().advice("field_degree"),
        degree,
    )


def find_factor(
    base: Generator, poly: Sequence[fmpq_poly], chosen: Callable[[int], list[acb]], paired: bool
) -> Extension:
    """For a polynomial whose ascending coefficients are polynomials in `base`. See `adjoin_factor`."""
    scale = reduce(fmpz.lcm, (c.denom() for c in poly))
    height = max(scale.bit_length(), *((c * scale).numer().height_bits() for c in poly))
    count = base.degree * candidate_count(len(poly) - 1, len(chosen(16)), paired)
    start = 128 + count * (height + base.modulus.height_bits() // base.degree + 4)
    if count > current_limits().field_degree and count * start > _QUICK_BITS:
        raise too_large(count, exactly=False)
    conjugates = [Isolation(partial(_conjugated, base, poly, index)) for index in range(base.degree)]
    precisions = enumerate(rising_precisions(start, "building a number field"))
    while True:
        attempt, bits = next(precisions)
        with working_precision(bits):
            candidates = _candidates(base, scale, conjugates, chosen(bits), paired, bits)
            found = candidates and _resolve(base, scale, candidates, weights=4 + attempt)
        if found:
            return found


def _conjugated(base: Generator, poly: Sequence[fmpq_poly], index: int, bits: int) -> acb_poly:
    """The polynomial with its field's generator replaced by another root of the modulus."""
    t = base.conjugate(index, bits)
    return acb_poly([acb_poly(c)(t) for c in poly])


def _candidates(
    base: Generator, scale: fmpz, conjugates: Sequence[Isolation], chosen: list[acb], paired: bool, bits: int
) -> list[_Candidate] | None:
    """All the candidates, ours first. None if the precision is too low."""
    ours, others = [], []
    for index, roots in enumerate(conjugates):
        t, groups = base.conjugate(index, bits), _groups(roots.roots(bits), paired)
        if not groups:
            return None
        for subset in _subsets(groups, len(chosen)):
            candidate = _Candidate(t, [c * scale for c in acb_poly.from_roots(subset).coeffs()[:-1]])
            if index == base.index and all(any(a.overlaps(b) for b in subset) for a in chosen):
                ours.append(candidate)
            else:
                others.append(candidate)
    return ours + others if len(ours) == 1 else None


def _groups(roots: list[acb], paired: bool) -> list[tuple[acb, ...]] | None:
    if not paired:
        return [(root,) for root in roots]
    pairs: list[tuple[acb, ...]] = [(a, b) for a, b in combinations(roots, 2) if (a * b).contains(1)]
    return pairs if 2 * len(pairs) == len(roots) else None


def _subsets(groups: Sequence[tuple[acb, ...]], size: int) -> Iterator[list[acb]]:
    """One root from each of `size` groups."""
    return (list(subset) for some in combinations(groups, size) for subset in product(*some))


def _resolve(base: Generator, scale: fmpz, candidates: list[_Candidate], weights: int) -> Extension | None:
    """The field of the first candidate, and its coefficients there. None if the precision is too low."""
    for weight in range(weights):
        values = [
            c.generator + (weight + 1) * acb_poly(c.coefficients[::-1])(acb(weight)) for c in candidates
        ]
        if not any(values[0].overlaps(other) for other in values[1:]):
            break
    else:
        return None
    resolvent = acb_poly.from_roots(values).unique_fmpz_poly()
    if resolvent is None:
        return None
    moduli = [f for f, _ in resolvent.factor()[1] if acb_poly(f)(values[0]).contains(0)]
    modulus = moduli[0]
    orbit = [(c, value) for c, value in zip(candidates, values) if acb_poly(modulus)(value).contains(0)]
    if len(moduli) > 1 or len(orbit) != modulus.degree():
        return None
    if modulus.degree() > max(current_limits().field_degree, base.degree):
        raise too_large(modulus.degree(), exactly=True)

    grows = modulus.degree() > base.degree
    nodes = [value if grows else c.generator for c, value in orbit]
    columns = zip(*([c.generator, *c.coefficients] for c, _ in orbit))
    sums = _lagrange_sums(nodes, list(columns))
    if sums is None:
        return None
    if grows:
        bare = Generator(modulus, 0)
        real = [k for k in range(bare.degree) if bare.conjugate(k, ctx.prec).overlaps(values[0])]
        if len(real) != 1:
            return None
        base = Generator(modulus, real[0])
    return Extension(base, fmpq_poly(sums[0]), [fmpq_poly(total, scale) for total in sums[1:]])


def _lagrange_sums(nodes: list[acb], columns: list[tuple[acb, ...]]) -> list[fmpz_poly] | None:
    """For each column y, the whole polynomial sum of y_i m(X)/(X - t_i), which is y m'(t) at t."""
    basis = [acb_poly.from_roots(nodes[:i] + nodes[i + 1 :]) for i in range(len(nodes))]
    sums = [sum((b * y for b, y in zip(basis, column)), acb_poly()).unique_fmpz_poly() for column in columns]
    whole = [total for total in sums if total is not None]
    return whole if len(whole) == len(sums) else None
