"""The frequencies at which the judge wants samples. They follow from Phi alone, so they give nothing away."""

from __future__ import annotations

import cmath
import math

from spectralfactor.algebra.factoring import primes_of
from spectralfactor.algebra.roots import roots_of
from spectralfactor.problems.problem import Problem

_CLOSEST = 1e-4


def wanted_frequencies(problem: Problem) -> list[float]:
    """Rising frequencies: an even grid that determines W, and more on the way to each pole, but none at it.

    They are in radians a sample, or a second in continuous time. Phi need not be a spectrum.
    """
    phi = problem.on_circle
    rows, den = phi.fraction()
    count = max(den.degree, *(x.degree for row in rows for x in row)) + 24
    step = math.pi / count
    angles = [(k + 0.4375) * step for k in range(count)]
    roots = (root for prime in primes_of(den, phi.field) for root in roots_of(prime))
    poles = [complex(root.ball(53)) for root in roots if root.side != "outside"]
    for pole in poles:
        offset = max((1 - abs(pole)) / 2, _CLOSEST)
        while offset < step:
            angles += [cmath.phase(pole) - offset, cmath.phase(pole) + offset]
            offset *= 4
    clear = (x for x in angles if all(abs(cmath.rect(1, x) - pole) > _CLOSEST / 2 for pole in poles))
    kept = sorted(x for x in clear if 0 < x < math.pi)
    return [float(f"{math.tan(x / 2) if problem.time == 'continuous' else x:.9g}") for x in kept]
