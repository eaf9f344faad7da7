"""Which pair a flip point picks, and the file's own word on that."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from flint import fmpq

from spectralfactor_invariants.certificate.document import Picked
from spectralfactor_invariants.certificate.header import Flip
from spectralfactor_invariants.certificate.layout import Pair
from spectralfactor_invariants.certificate.plane import Curve, Plane
from spectralfactor_invariants.certificate.report import require

_AGREEMENT = 5


def pick(point: Flip, pairs: Sequence[Pair], plane: Plane) -> Pair:
    """The pair that the point gives to five digits.

    Of several, it is the one within a unit of the point's last digit. If none is, it is one that the point
    gives to five more digits than any other.
    """

    def within(among: Sequence[Pair], disc: Curve) -> list[Pair]:
        return [pair for pair in among if any(plane.is_within(site, disc) for site in pair)]

    def to_digits(digits: int) -> Curve:
        return _disc(point, (point.real**2 + point.imag**2) / fmpq(100) ** digits)

    found = near = within(pairs, to_digits(_AGREEMENT))
    if len(near) > 1 and not (found := within(near, _disc(point, point.slack**2))):
        digits = next(k for k in count(_AGREEMENT) if len(within(near, to_digits(k + 1))) < 2)
        found = within(near, to_digits(digits + _AGREEMENT)) or near
    require(len(found) == 1, f"{point.where} picks {len(found)} pairs")
    return found[0]


def check_picked(
    stated: Sequence[Picked], flips: Sequence[Flip], pairs: Sequence[Pair], plane: Plane
) -> None:
    """Each member that is named is right to its last digit, and picks the same pair as the flip point."""
    require(len(stated) == len(flips), f"a region has {len(flips)} flip points, and {len(stated)} are listed")
    for item, flip in zip(stated, flips):
        same = (item.flip.real, item.flip.imag) == (flip.real, flip.imag)
        require(same, f"{item.flip.where} is not {flip.where}")
        pair = pick(flip, pairs, plane)
        for member, site in zip(item.pair, pair):
            if member is None:
                require(plane.is_infinite(site), f"{flip.where} picks no pair with that member at infinity")
            else:
                right = plane.is_within(site, _disc(member, member.slack**2))
                require(right, f"{member.where} is not that member of the pair that {flip.where} picks")
                require(pick(member, pairs, plane) is pair, f"{member.where} names another pair")


def _disc(point: Flip, square: fmpq) -> Curve:
    """A site stands for its conjugate too, so the disc is put above the real axis."""
    return Curve.circle(point.real, abs(point.imag), square)
