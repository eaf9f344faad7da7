"""Phi's poles and zeros in the z-plane: those on the unit circle, and the pairs about it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from spectralfactor_invariants.certificate.balls import decide, nonzero
from spectralfactor_invariants.certificate.document import Box
from spectralfactor_invariants.certificate.roots import Root, isolate, origin, owners, reflections
from spectralfactor_invariants.certificate.spectrum import Local, Spectrum


@dataclass(frozen=True, eq=False)
class Site:
    """A point, with Phi's structure there and W's `indices`. Infinity is the origin of the variable 1/z.

    `whole` is the point itself if that is -1, 0 or 1.
    """

    root: Root
    local: Local
    side: str
    infinite: bool = False
    whole: int | None = None
    indices: tuple[int, ...] = ()


Pair: TypeAlias = tuple[Site, Site]  # a inside the circle, and 1/conj(a)


@dataclass(frozen=True)
class Layout:
    """The first pair is always (0, infinity)."""

    circle: list[Site]
    pairs: list[Pair]

    def pairs_of(self, sign: int) -> list[Pair]:
        """The pairs of poles (sign -1) or of zeros (sign 1)."""
        return [pair for pair in self.pairs if any(sign * k > 0 for k in pair[0].local.indices)]


def lay_out(phi: Spectrum, boxes: Sequence[Box], bits: int) -> Layout:
    roots = isolate(phi.field, phi.singular, boxes, bits)
    groups = owners(phi.field, [local.divisor for local in phi.finite], roots)
    local = {root: phi.finite[k] for root, k in zip(roots, groups)}
    ends = (
        Site(origin(), phi.at(0), "inside", whole=0),
        Site(origin(), phi.at(None), "outside", infinite=True),
    )
    layout = Layout([], [ends])
    for root, (partner, side) in zip(roots, reflections(roots)):
        if side == "circle":
            layout.circle.append(
                Site(root, local[root], side, whole=_sign(root) if root.count == 1 else None)
            )
        elif side == "inside":
            layout.pairs.append((Site(root, local[root], side), Site(partner, local[partner], "outside")))
    return layout


def _sign(root: Root) -> int:
    return 1 if decide(lambda bits: nonzero(root.enclose(bits).real) > 0, "the sign of a root") else -1
