"""The certified route's stand-in for step 2: which of Phi's poles and zeros go to W."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from flint import acb

from spectralfactor_invariants.algebra.location import holds_origin
from spectralfactor_invariants.algebra.protocols import Region, Root, Site
from spectralfactor_invariants.claims import Check, Claim
from spectralfactor_invariants.precision import rising_precisions, working_precision


class Structure(Protocol):
    @property
    def finite(self) -> Mapping[Any, Sequence[int]]: ...


class Pair(Protocol):
    @property
    def inner(self) -> Root: ...
    @property
    def outer(self) -> Root | None: ...


class Spectrum(Protocol):
    @property
    def structure(self) -> Structure: ...
    @property
    def pairs(self) -> Sequence[Pair]: ...


class Placement(Protocol):
    @property
    def spectrum(self) -> Spectrum: ...
    @property
    def poles(self) -> Region: ...
    @property
    def zeros(self) -> Region: ...
    @property
    def sites(self) -> Sequence[Site]: ...
    @property
    def mcmillan_degree(self) -> int: ...


def check_placement(w: Placement) -> tuple[Check, ...]:
    claim, finite = Claim("Placement"), w.spectrum.structure.finite
    counted = Counter(site.root.poly for site in w.sites if site.root for _ in range(site.root.count))
    claim.require(
        counted == {prime: prime.degree for prime in finite}, "each factor has as many sites as roots"
    )
    claim.require(
        all(tuple(site.of_phi) == tuple(finite[site.root.poly]) for site in w.sites if site.root),
        "each site has the indices of its factor",
    )
    claim.expect(all(_is_on_its_side(site.root) for site in w.sites if site.root), "each root is on its side")
    inner = {pair.outer: pair.inner for pair in w.spectrum.pairs}
    for site in w.sites:
        if site.root is not None and site.root.side == "circle":
            claim.require(
                [2 * k for k in site.of_w] == list(site.of_phi), "W has half of each index on the circle"
            )
        else:
            member = inner.get(site.root, site.root)
            claim.require(
                list(site.of_w)
                == [k * _holds(w.poles if k < 0 else w.zeros, site.root, member) for k in site.of_phi],
                "off the circle, W has those indices of Phi that the regions allow",
            )
    of_phi = -sum((site.root.count if site.root else 1) * min(k, 0) for site in w.sites for k in site.of_phi)
    claim.require(2 * w.mcmillan_degree == of_phi, "the McMillan degree of W is half that of Phi")
    return claim.passed


def _holds(region: Region, root: Root | None, inner: Root | None) -> bool:
    """Whether the region holds a point off the circle. `inner` is the inner member of its pair."""
    if root is None or not root.poly[0]:
        return holds_origin(region) == (root is not None)
    return (root.side == region.side) != (inner in region.flipped)


def _is_on_its_side(root: Root) -> bool:
    """Proved for a root off the circle; for one on it, the enclosure only has to meet the circle."""
    precisions = rising_precisions(16, "checking the side of a root")
    while True:
        bits = next(precisions)
        with working_precision(bits + 64):
            size = abs(acb(root.balls(bits)[0]))
            side = "inside" if size < 1 else "outside" if size > 1 else "circle"
        if side != "circle" or root.side == "circle":
            return side == root.side
