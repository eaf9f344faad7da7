"""The poles and zeros that the minimal factor must have, from those of Phi and the regions."""

from __future__ import annotations

from dataclasses import dataclass, replace

from spectralfactor_invariants.certificate.flips import pick
from spectralfactor_invariants.certificate.header import SIDES, Region
from spectralfactor_invariants.certificate.layout import Layout, Site
from spectralfactor_invariants.certificate.plane import Plane
from spectralfactor_invariants.certificate.report import require
from spectralfactor_invariants.certificate.spectrum import Spectrum


@dataclass(frozen=True)
class Placement:
    """Every point at which W may have a pole or a zero, and the plane in which the file names them."""

    origin: Site
    infinity: Site
    others: list[Site]
    anchor: int | None  # the z at which W is an echelon matrix with positive pivots; None is infinity
    plane: Plane

    @property
    def sites(self) -> list[Site]:
        return [self.origin, self.infinity, *self.others]

    @property
    def mcmillan_degree(self) -> int:
        return sum(site.root.count * max(-k, 0) for site in self.sites for k in site.indices)


def place(phi: Spectrum, layout: Layout, poles: Region, zeros: Region, plane: Plane) -> Placement:
    """One member of each pair gets its poles, and one its zeros. A point of the circle keeps half of both."""
    on_circle = [k for site in layout.circle for k in site.local.indices]
    there = f"on the {SIDES[plane.continuous][1]}"
    if poles.strict or zeros.strict:
        require(all(k >= 0 for k in on_circle), f"a region is strict, but Phi has a pole {there}")
    require(not (zeros.strict and on_circle), f"the zeros' region is strict, but Phi has one {there}")
    with_poles, with_zeros = _chosen(layout, poles, -1, plane), _chosen(layout, zeros, 1, plane)
    sites = [
        replace(s, indices=tuple(k * (s in (with_poles if k < 0 else with_zeros)) for k in s.local.indices))
        for pair in layout.pairs
        for s in pair
    ]
    sites += [replace(s, indices=tuple(k // 2 for k in s.local.indices)) for s in layout.circle]
    zero, infinity, *others = sites
    anchor = (phi.regular_point if any(zero.indices) else 0) if any(infinity.indices) else None
    if plane.continuous:  # s = infinity comes first, and then s = 0
        anchor = next((z for z in (-1, 1) if phi.singular.eval(z)), anchor)
    return Placement(zero, infinity, others, anchor, plane)


def _chosen(layout: Layout, region: Region, sign: int, plane: Plane) -> set[Site]:
    """The member that lies in the region, for each pair of poles (sign -1) or of zeros (sign 1)."""
    pairs = layout.pairs_of(sign)
    flipped = {pick(point, pairs, plane) for point in region.flips}
    return {pair[region.inside == (pair in flipped)] for pair in pairs}
