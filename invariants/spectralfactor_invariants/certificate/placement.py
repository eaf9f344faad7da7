"""The poles and zeros that the minimal factor must have, from those of Phi and the regions."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from spectralfactor_invariants.certificate.document import Box
from spectralfactor_invariants.certificate.header import Flip, Region
from spectralfactor_invariants.certificate.intervals import Context, Imprecise, Interval, decide, enclose
from spectralfactor_invariants.certificate.numerals import height
from spectralfactor_invariants.certificate.report import require
from spectralfactor_invariants.certificate.roots import Root, isolate, origin, owners, reflect
from spectralfactor_invariants.certificate.spectrum import Local, Spectrum

_NEAR = 10**5
_SHARP_BITS = 128


@dataclass(frozen=True, eq=False)
class Site:
    """A point, with Phi's structure there and W's `indices`. Infinity is the origin of the variable 1/z."""

    root: Root
    local: Local
    side: str
    infinite: bool = False
    indices: tuple[int, ...] = ()


@dataclass(frozen=True)
class Layout:
    """Phi's poles and zeros: those on the circle, and the pairs (a, 1/conj(a)) with a inside it.

    The first pair is always (0, infinity).
    """

    circle: list[Site]
    pairs: list[tuple[Site, Site]]


@dataclass(frozen=True)
class Placement:
    """Every point at which W may have a pole or a zero."""

    origin: Site
    infinity: Site
    others: list[Site]
    anchor: int | None  # where W is an echelon matrix with positive pivots; None is infinity

    @property
    def sites(self) -> list[Site]:
        return [self.origin, self.infinity, *self.others]

    @property
    def mcmillan_degree(self) -> int:
        return sum(site.root.count * max(-k, 0) for site in self.sites for k in site.indices)


def lay_out(phi: Spectrum, boxes: Sequence[Box], bits: int) -> Layout:
    roots = isolate(phi.field, phi.singular, boxes, bits)
    groups = owners(phi.field, [local.divisor for local in phi.finite], roots)
    local = {root: phi.finite[k] for root, k in zip(roots, groups)}
    layout = Layout(
        [], [(Site(origin(), phi.at(0), "inside"), Site(origin(), phi.at(None), "outside", True))]
    )
    for root in roots:
        partner, side = reflect(root, roots)
        if side == "circle":
            layout.circle.append(Site(root, local[root], side))
        elif side == "inside":
            layout.pairs.append((Site(root, local[root], side), Site(partner, local[partner], "outside")))
    return layout


def place(phi: Spectrum, layout: Layout, poles: Region, zeros: Region) -> Placement:
    """One member of each pair gets its poles, and one its zeros. A point of the circle keeps half of both."""
    on_circle = [k for site in layout.circle for k in site.local.indices]
    if poles.strict or zeros.strict:
        require(all(k >= 0 for k in on_circle), "a region is strict, but Phi has a pole on the circle")
    require(not (zeros.strict and on_circle), "the zeros' region is strict, but Phi has one on the circle")
    with_poles, with_zeros = _chosen(layout, poles, -1), _chosen(layout, zeros, 1)
    sites = [
        replace(s, indices=tuple(k * (s in (with_poles if k < 0 else with_zeros)) for k in s.local.indices))
        for pair in layout.pairs
        for s in pair
    ]
    sites += [replace(s, indices=tuple(k // 2 for k in s.local.indices)) for s in layout.circle]
    zero, infinity, *others = sites
    anchor = (phi.regular_point if any(zero.indices) else 0) if any(infinity.indices) else None
    return Placement(zero, infinity, others, anchor)


def _chosen(layout: Layout, region: Region, sign: int) -> set[Site]:
    """The member that lies in the region, for each pair of poles (sign -1) or of zeros (sign 1)."""
    pairs = [pair for pair in layout.pairs if any(sign * k > 0 for k in pair[0].local.indices)]
    flipped = [_pick(point, pairs) for point in region.flips]
    return {pair[region.inside == (pair in flipped)] for pair in pairs}


def _pick(point: Flip, pairs: Sequence[tuple[Site, Site]]) -> tuple[Site, Site]:
    """The pair with a member within 1e-5 of the point, relatively. The point's own digits break a tie."""
    numbers = (point.real, point.imag, point.slack)
    bits = _SHARP_BITS + max(map(height, numbers))

    def attempt(ctx: Context) -> tuple[Site, Site]:
        real, imag, slack = (enclose(ctx, x) for x in numbers)
        x = ctx.mpc(real, abs(imag))

        def within(site: Site, reach: Interval) -> bool:
            """A tie to `bits` bits counts as within reach."""
            excess = abs(x - site.root.enclose(ctx)) - reach
            if 0 in excess and ctx.ldexp(excess.delta, bits).a > abs(x).b:
                raise Imprecise
            return not site.infinite and bool(excess.a <= 0)

        near = [pair for pair in pairs if any(within(site, abs(x) / _NEAR) for site in pair)]
        nearer = [pair for pair in near if any(within(site, slack) for site in pair)]
        require(1 in (len(near), len(nearer)), f"{point.where} picks {len(near)} pairs")
        return (nearer or near)[0]

    return decide(attempt, "matching a flip point")
