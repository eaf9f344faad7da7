"""Definition 4: unmixed-symplectic regions, described by where the poles or zeros are to lie.

The paper names the complement, the set in which W is analytic. Our regions are closed under complex
conjugation, without which no real W need exist (docs/errata.md).
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from flint import acb, arb, fmpq

from spectralfactor.algebra.cayley import Time
from spectralfactor.algebra.polynomial import Poly, Z
from spectralfactor.algebra.roots import Location, Reflection, Root, roots_of
from spectralfactor.errors import RegionError
from spectralfactor_invariants.precision import working_precision

_NEAR = fmpq(1, 10**5)
_PAIRS_LISTED = 40


@dataclass(frozen=True)
class FlipPoint:
    """A point as the user wrote it. `slack` is one unit in its last digit, or 0 for a fraction."""

    text: str
    real: fmpq
    imag: fmpq
    slack: fmpq


@dataclass(frozen=True)
class Region:
    """One side of the circle, but for the pairs that `flip` picks.

    `strict` leaves out the circle itself. Its complement is then weakly unmixed-symplectic.
    In continuous `time` the points are values of s, and "inside" is the left half-plane.
    """

    side: Literal["inside", "outside"] = "inside"
    flip: tuple[FlipPoint, ...] = ()
    strict: bool = False
    time: Time = "discrete"


INSIDE = Region("inside")
OUTSIDE = Region("outside")


@dataclass(frozen=True)
class Pair:
    """A point a inside the circle and 1/conj(a), with their conjugates. `outer` is None for infinity."""

    inner: Root
    outer: Root | None

    def __str__(self) -> str:
        return f"({point_text(self.inner)}, {point_text(self.outer)})"


@dataclass(frozen=True)
class Choice:
    """A region whose points have been matched with pairs. `flipped` holds their non-zero inner members."""

    side: Literal["inside", "outside"]
    flipped: tuple[Root, ...] = ()
    origin_flipped: bool = False
    strict: bool = False

    @staticmethod
    def flipping(side: Literal["inside", "outside"], pairs: Sequence[Pair], strict: bool = False) -> Choice:
        flipped = tuple(dict.fromkeys(pair.inner for pair in pairs if pair.outer is not None))
        return Choice(side, flipped, any(pair.outer is None for pair in pairs), strict)

    def takes_inner(self, pair: Pair) -> bool:
        flipped = self.origin_flipped if pair.outer is None else pair.inner in self.flipped
        return (self.side == "inside") != flipped

    @property
    def holds_origin(self) -> bool:
        """Whether the region holds 0. If not, it holds infinity."""
        return (self.side == "inside") != self.origin_flipped


def pairs_and_circle(primes: Iterable[Poly]) -> tuple[list[Pair], list[Root]]:
    """The roots of these irreducible polynomials and of their reciprocals: off the circle, and on it."""
    pairs, circle, seen = [], [], set()
    for prime in primes:
        if prime in seen:
            continue
        mirror = prime.reciprocal()
        seen |= {prime, mirror}
        for root in roots_of(prime):
            if root.side == "circle":
                circle.append(root)
            elif root.side == "inside":
                pairs.append(Pair(root, None if prime == Z else Reflection(root, mirror)))
            elif mirror != prime:
                pairs.append(Pair(Reflection(root, mirror), root))
    return pairs, circle


def choose(region: Region, pairs: Sequence[Pair], what: str) -> Choice:
    """Match each point of a region with one of `pairs`, the pairs of `what` (poles or zeros)."""
    return Choice.flipping(region.side, [_pick(point, pairs, what) for point in region.flip], region.strict)


def _pick(point: FlipPoint, pairs: Sequence[Pair], what: str) -> Pair:
    """The pair with a member within 1e-5 of the point, relatively. Its own digits break a tie."""
    bits = 128 + max(x.height_bits() for x in (point.real, point.imag, point.slack))
    with working_precision(bits):
        x = acb(point.real, abs(point.imag))

        def within(pair: Pair, distance: arb) -> bool:
            return any(not abs(x - root.ball(bits)) > distance for root in (pair.inner, pair.outer) if root)

        near = [pair for pair in pairs if within(pair, abs(x) * _NEAR)]
        nearer = [pair for pair in near if within(pair, arb(point.slack))]
    if len(near) == 1 or len(nearer) == 1:
        return (nearer or near)[0]
    shown = near or pairs
    listed = ", ".join(map(str, shown[:_PAIRS_LISTED])) + (", ..." if len(shown) > _PAIRS_LISTED else "")
    if near:
        raise RegionError(
            f"the flip point {point.text} picks {len(near)} pairs of {what}: {listed}; give it more digits"
        )
    known = f"the pairs are {listed}" if pairs else f"there are no {what} off the unit circle"
    raise RegionError(f"the flip point {point.text} picks no pair of {what}; {known}")


def point_text(root: Location | None, digits: int = 12) -> str:
    """A rounded root, as a flip point may be written. None is infinity."""
    if root is None:
        return "infinity"
    value = root.ball(4 * digits + 32)

    def part(x: arb) -> str:
        if x.contains(0):
            return "0"
        mantissa, e, exponent = x.mid().str(digits, radius=False).partition("e")
        return (mantissa.rstrip("0").rstrip(".") if "." in mantissa else mantissa) + e + exponent

    return part(value.real) if root.is_real else f"{part(value.real)}+{part(value.imag)}j"
