"""A nearly singular W has a direction that is smaller than the tolerance. The forward error cannot see it.

The determinant can. With V turned back by the alignment, det(V W^H) / det(W W^H) is 1 or -1 for a factor,
however the rows are scaled. For a square V it is det V / det W, whatever the alignment.
"""

from __future__ import annotations

import math

from flint import acb_mat, arb

from spectralfactor.crosscheck.judge.distance import Comparison, adjoint
from spectralfactor.crosscheck.judge.quotient import BlurredError
from spectralfactor.crosscheck.judge.report import Diagnosis
from spectralfactor_invariants.precision import working_precision

_NODES = 12


def weak_direction(seen: Comparison) -> Diagnosis | None:
    """It is tried at a few nodes, where det(W W^H) is near its largest, and so away from the zeros of W."""
    reference, rank = seen.reference, seen.reference.rank
    if rank < 2:
        return None
    allowed = rank * math.sqrt(reference.tolerance)
    with working_precision(reference.bits):
        back = acb_mat(seen.fit.T.transpose())
        some = list(zip(seen.nodes, seen.pairs))[:: max(len(seen.nodes) // _NODES, 1)]
        volumes = [(node.W * adjoint(node.W)).det().real for node, _ in some]
        largest = max(volume.mid() for volume in volumes)
        ratios = [
            (node.angle, (back * theirs * adjoint(node.W)).det() / volume)
            for (node, (theirs, _)), volume in zip(some, volumes)
            if not 100 * volume < largest
        ]
        if not all(ratio.is_finite() and ratio.rad() < allowed / 100 for _, ratio in ratios):
            raise BlurredError
        worst: list[tuple[arb, arb]] = [
            max((abs(ratio - sign).lower(), angle) for angle, ratio in ratios) for sign in (1, -1)
        ]
    error, angle = min(worst)
    if not error > allowed:
        return None
    where = reference.boundary.frequency_text(reference.boundary.frequency(angle))
    return Diagnosis(
        "weak_direction",
        f"W is nearly singular, and the candidate is wrong in its weak direction: at {where}, its "
        f"determinant is off by {float(error):.1e}, relatively, where {allowed:.1e} is allowed.",
    )
