"""Poles on the wrong side that a zero all but cancels, so that the circle hardly shows them."""

from __future__ import annotations

from flint import acb, arb, arb_poly

from spectralfactor.algebra.regions import point_text
from spectralfactor.algebra.roots import OPPOSITE
from spectralfactor.crosscheck.judge.candidate import Formula
from spectralfactor.crosscheck.judge.circle import one_norm
from spectralfactor.crosscheck.judge.reference import Reference
from spectralfactor.crosscheck.judge.report import Diagnosis
from spectralfactor_invariants.precision import working_precision


def stray_pole(reference: Reference, candidate: Formula) -> Diagnosis | None:
    """A finite, non-zero pole on the wrong side, unless it is one of ours or is cancelled up to rounding."""
    wrong, bits = OPPOSITE[reference.placement.poles.side], reference.bits
    suspects = [pole for pole in candidate.poles if pole.side == wrong and pole.poly[0]]
    if not suspects:
        return None
    W, core = candidate.enclose(reference.digits), candidate.matrix.core
    our_degree = reference.den.degree() - min((0, *reference.placement.at_infinity))
    with working_precision(bits):
        for pole in suspects:
            point = pole.ball(bits)
            if not _size_at(reference.den, point, our_degree) > reference.tolerance * one_norm(reference.den):
                continue
            for i, j in ((i, j) for i in range(core.shape[0]) for j in range(core.width)):
                num, den = W.num[i][j], W.den[i][j]
                left = _size_at(num, point, max(num.degree(), den.degree()))
                scale = one_norm(num) + reference.coefficient_size(j) * one_norm(den)
                if left > reference.rounding * scale and not core[i, j].den % pole.poly:
                    return Diagnosis(
                        "stray_pole",
                        f"The candidate has a pole {wrong} the circle, at z = {point_text(pole)}. Our factor "
                        "has none there, and no zero cancels it to within rounding.",
                    )
    return None


def _size_at(poly: arb_poly, point: acb, degree: int) -> arb:
    """|p(z)|, in the coordinate 1/z outside the circle, so that it compares with the coefficients."""
    return abs(poly(point)) / abs(point).max(arb(1)) ** degree
