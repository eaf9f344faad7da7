"""The roots of a square-free real polynomial, from boxes that the certificate says isolate them.

Some root lies within n |f(m)/f'(m)| of any point m. So if Newton's method finds such a disc in each of
n disjoint boxes, each box holds exactly one root. A box that is its own conjugate holds a real one.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, partial

from flint import acb, arb, arb_poly, fmpq

from spectralfactor_invariants.certificate.balls import (
    Imprecise,
    Rectangles,
    decide,
    evaluator,
    nonzero,
    norm,
    rectangle,
    square_around,
)
from spectralfactor_invariants.certificate.document import Box
from spectralfactor_invariants.certificate.field import Field
from spectralfactor_invariants.certificate.polynomials import Polynomial, degree
from spectralfactor_invariants.certificate.report import require
from spectralfactor_invariants.progress import report


class Enclosed:
    """A polynomial in balls, ready to give its value and its slope."""

    def __init__(self, f: arb_poly) -> None:
        self.degree, self.value, self.slope = f.degree(), evaluator(f), evaluator(f.derivative())


class Root:
    """A real root, or one above the real axis that stands for itself and its conjugate.

    `polynomial` gives f at a precision.
    """

    def __init__(self, box: Box, polynomial: Callable[[int], Enclosed]) -> None:
        self.box = box
        self.count = 2 if box.imag else 1
        self.extent = square_around(box.real, box.imag, box.radius)
        self._polynomial = polynomial
        self._best, self._bits = acb(0), 0

    def enclose(self, bits: int) -> acb:
        """At the working precision `bits`. The imaginary part of a real root is exactly 0."""
        if self._bits < bits:
            self._best, self._bits = self._newton(bits), bits
        return self._best

    def _newton(self, bits: int) -> acb:
        f, box = self._polynomial(bits), self.box
        point = self._best.mid() if self._bits else acb(box.real, box.imag)
        above, below = f.value(point), f.slope(point)
        too_long = not self._bits and 2 * abs(above) > abs(below) * box.radius
        require(not too_long, f"Newton's step from the centre of {box.where} is longer than half its radius")
        step = above / nonzero(below)
        for _ in range(bits.bit_length()):
            if step.abs_lower() * 2 ** (bits - 8) <= point.abs_upper():
                break
            point = (point - step).mid()
            step = f.value(point) / nonzero(f.slope(point))
        error = arb(0, (f.degree * step).abs_upper())
        disc = point + acb(error, error)
        if not all(low <= a and b <= high for (a, b), (low, high) in zip(rectangle(disc), self.extent)):
            raise Imprecise
        return disc if box.imag else acb(disc.real)


def origin() -> Root:
    return Root(Box("the origin", fmpq(0), fmpq(0), fmpq(1)), lambda _: Enclosed(arb_poly([0, 1])))


def isolate(field: Field, f: Polynomial, boxes: Sequence[Box], bits: int) -> list[Root]:
    """The roots of f, one to a box, enclosed at `bits` of precision or more."""
    polynomial = cache(lambda bits: Enclosed(field.enclose_all(f, bits)))
    roots = [Root(box, polynomial) for box in boxes]
    total = sum(root.count for root in roots)
    require(total == degree(f), f"there are {degree(f)}, apart from 0 and infinity, and boxes for {total}")
    for box in boxes:
        require(box.radius > 0, f"{box.where} has no positive radius")
        require(not box.imag or box.imag > box.radius, f"{box.where} is neither real nor above the real axis")
    extents = Rectangles([root.extent for root in roots])
    for root in roots:
        met = [boxes[k].where for k in extents.meeting(root.extent)[:2]]
        require(len(met) == 1, f"{' and '.join(met)} overlap")
    for k, root in enumerate(roots, 1):
        report(f"enclosing root {k} of {len(roots)}")
        decide(root.enclose, "isolating the roots", bits)
    return roots


def reflections(roots: Sequence[Root]) -> list[tuple[Root, str]]:
    """For each root a: 1/conj(a), which must be among `roots`, and a's side of the circle."""
    extents = Rectangles([root.extent for root in roots])

    def attempt(root: Root, bits: int) -> tuple[Root, str]:
        a = root.enclose(bits)
        size = nonzero(norm(a))
        partner, *others = (roots[k] for k in extents.meeting(rectangle(a / size)))
        if others:
            raise Imprecise
        if partner is root:
            return partner, "circle"
        return partner, "inside" if nonzero(size - 1) < 0 else "outside"

    return [decide(partial(attempt, root), "a root's side of the circle") for root in roots]


def owners(field: Field, factors: Sequence[Polynomial], roots: Sequence[Root]) -> list[int]:
    """For each root, which of these factors of its polynomial vanishes there.

    If no other does, the longest must, so that one is tried last.
    """
    enclosed = cache(lambda k, bits: evaluator(field.enclose_all(factors[k], bits)))
    order = sorted(range(len(factors)), key=lambda k: degree(factors[k]))

    def attempt(root: Root, bits: int) -> int:
        a = root.enclose(bits)
        possible = [k for k in order[:-1] if enclosed(k, bits)(a).contains(0)]
        if len(possible) > 1 or (possible and enclosed(order[-1], bits)(a).contains(0)):
            raise Imprecise
        return (possible or order)[-1]

    return [decide(partial(attempt, root), "matching roots with factors") for root in roots]
