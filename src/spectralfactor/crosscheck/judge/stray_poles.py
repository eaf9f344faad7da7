"""A candidate's poles and modes on the wrong side, decided exactly. The circle may hardly show them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from flint import acb, arb, ctx

from spectralfactor.algebra.factoring import primes_of
from spectralfactor.algebra.field import join_all
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.roots import Root, Side, roots_of
from spectralfactor.crosscheck.judge.candidate import Formula, Realized
from spectralfactor.crosscheck.judge.quotient import Quotient, roots_are_within
from spectralfactor.crosscheck.judge.reference import Reference
from spectralfactor.progress import report
from spectralfactor_invariants.precision import working_precision

_FARTHEST = 0.05


@dataclass(frozen=True)
class Strays:
    """Points on the wrong side or on the circle, where W has no pole. None is infinity.

    The `hidden` ones are modes of the candidate that its transfer function does not show.
    """

    poles: Sequence[Root | None] = ()
    hidden: Sequence[Root | None] = ()

    @property
    def unstable(self) -> list[Root | None]:
        """The hidden modes that are off the circle."""
        return [mode for mode in self.hidden if side_of(mode) != "circle"]


def side_of(root: Root | None) -> Side:
    return root.side if root else "outside"


def strays(reference: Reference, candidate: Formula | Realized) -> Strays:
    side, boundary = reference.problem.poles.side, reference.boundary
    with working_precision(reference.bits):
        V = candidate.enclose(reference.bits)
        is_clear = _poles_are_on(side, V)
        if is_clear and candidate.is_large and boundary.is_circle and side == "inside":
            return Strays()  # its denominator has every mode but 0
        modes = boundary.poly(candidate.modes, candidate.modes.degree)
        suspects = [modes] if modes.degree else []
        at_infinity = modes.degree < candidate.modes.degree or not V.is_proper
        if isinstance(candidate, Formula) and not is_clear:
            suspects += [x.den for x in candidate.on_circle.core.entries()]
        roots = [*_roots(p for p in suspects if not _roots_are_on(side, p)), *[None] * at_infinity]
        wrong = [x for x in roots if side_of(x) != side and not _is_ours(reference, x)]
        poles = [x for x in wrong if _has_pole(candidate, V, x)]
    return Strays(poles, [x for x in wrong if x not in poles])


def _poles_are_on(side: Side, V: Quotient) -> bool:
    """True is a proof, and needs no root."""
    if side == "outside":
        return all(roots_are_within(den.coeffs()[::-1]) for den in V.dens)
    return V.is_proper and all(roots_are_within(den.coeffs()) for den in V.dens)


def _roots_are_on(side: Side, p: Poly) -> bool:
    with working_precision(128 + 4 * p.degree):
        return bool(roots_are_within(p.ball(ctx.prec).coeffs()[:: 1 if side == "inside" else -1]))


def _roots(polys: Iterable[Poly]) -> list[Root]:
    report("finding the poles of the candidate")
    distinct = list(dict.fromkeys(polys))
    field = join_all(p.field for p in distinct)
    primes = dict.fromkeys(prime for p in distinct for prime in primes_of(p, field))
    return [root for prime in primes for root in roots_of(prime)]


def _is_ours(reference: Reference, root: Root | None) -> bool:
    """Whether it stands for a pole of W: one with an allowance, or one that a flip put on the other side."""
    point = root.ball(reference.bits) if root else None
    if root is not None and point is not None:
        for near in reference.allowances:  # a pole at s = infinity is never moved by rounding
            if (abs(point - near.pole) <= near.radius) if near.root else root.exact == -1:
                return True
    slack = math.sqrt(reference.tolerance)
    return side_of(root) != "circle" and any(
        _chord(point, pole) <= min(slack ** (1 / order), max(slack, _FARTHEST))
        for pole, order in reference.flipped_poles
    )


def _chord(a: acb | None, b: acb | None) -> arb:
    """The distance from a, or its conjugate, to b, on a Riemann sphere of diameter 1."""
    (x, y), (u, v) = ((acb(1), acb(0)) if z is None else (z, acb(1)) for z in (a, b))
    across = abs(x * v - y * u).min(abs(x.conjugate() * v - y * u))
    return across / ((abs(x * x) + abs(y)) * (abs(u * u) + abs(v))).sqrt()


def _has_pole(candidate: Formula | Realized, V: Quotient, root: Root | None) -> bool:
    if candidate.is_large and root is None:
        tops = (c for column in V.columns for p in column.num for c in p.coeffs()[column.den.length() :])
        if not all(c.contains(0) for c in tops):
            return True
    elif candidate.is_large and root is not None and root.poly[0]:
        point = root.ball(ctx.prec)
        if any(not p(point).contains(0) for column in V.columns for p in column.num):
            return True
    entries = [x for x in candidate.formula.on_circle.core.entries() if x]
    if root is None:
        return any(x.max_degree > 0 for x in entries)
    return any(root.poly.gcd(den).degree > 0 for den in dict.fromkeys(x.den for x in entries))
