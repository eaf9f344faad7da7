"""Guess the regions for which a candidate is the minimal factor. The caller tests each guess."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from flint import acb, arb, fmpq

from spectralfactor.algebra.regions import INSIDE, OUTSIDE, FlipPoint, Pair, Region, point_text
from spectralfactor.crosscheck.judge.candidate import Candidate, Formula
from spectralfactor.crosscheck.judge.circle import Evaluator
from spectralfactor.crosscheck.judge.distance import adjoint
from spectralfactor.crosscheck.judge.reference import Reference
from spectralfactor.errors import RegionError
from spectralfactor.lemmas.placement import Placement, place
from spectralfactor_invariants.precision import working_precision

_NEAR, _NEARER = 1e-4, 1e-7


def other_placements(reference: Reference, candidate: Candidate) -> Iterator[tuple[str, Placement]]:
    """Placements other than ours, each with its regions in words."""
    spectrum, seen = reference.placement.spectrum, [reference.placement.sites]
    guesses = list(product((INSIDE, OUTSIDE), repeat=2))
    if isinstance(candidate, Formula):
        guesses.append((_observed(reference, candidate, -1), _observed(reference, candidate, 1)))
    for poles, zeros in guesses:
        try:
            placement = place(spectrum, poles, zeros)
        except RegionError:
            continue
        if placement.sites not in seen:
            seen.append(placement.sites)
            yield f"poles {_words(poles)} and zeros {_words(zeros)}", placement


def _words(region: Region) -> str:
    flips = ", ".join(point.text for point in region.flip[:6]) + ", ..." * (len(region.flip) > 6)
    return f"{region.side} (but for a flip of {flips})" if flips else region.side


def _observed(reference: Reference, candidate: Formula, sign: int) -> Region:
    """The region of the zeros (sign 1) or poles (sign -1), from how the candidate behaves near each pair."""
    spectrum, bits = reference.placement.spectrum, reference.bits
    evaluate = Evaluator(candidate.enclose(reference.digits))

    def size(z: acb) -> arb:
        value = evaluate(z)
        gram = value * adjoint(value)
        return abs(gram.det() if sign > 0 else 1 / gram.trace())

    def fall(pair: Pair, outer: bool) -> arb:
        """How `size` changes on the way to one member of a pair."""
        a = pair.inner.ball(bits)
        near, nearer = (a * (1 + step) if pair.outer else acb(step) for step in (_NEAR, _NEARER))
        return size(1 / nearer) / size(1 / near) if outer else size(nearer) / size(near)

    flips = []
    with working_precision(bits):
        for pair in spectrum.pairs:
            try:
                if any(sign * k > 0 for k in spectrum.indices(pair.inner)) and fall(pair, True) < fall(
                    pair, False
                ):
                    a = pair.inner.ball(bits)
                    real, imag = (part.mid().fmpq() for part in (a.real, a.imag))
                    flips.append(FlipPoint(point_text(pair.inner, 6), real, imag, fmpq(1, 2 ** (bits // 2))))
            except ZeroDivisionError:  # a pole of the candidate is in the way
                continue
    return Region("inside", tuple(flips))
