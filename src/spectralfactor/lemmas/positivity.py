"""Decide exactly whether a para-Hermitian matrix is positive semi-definite on the unit circle.

Along the circle the eigenvalues are analytic, and their orders at a point are the structural indices
there. So one can change sign only where an index is odd. One point on each arc between such places
decides, and there are rational points on every arc.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from flint import arb, fmpq

from spectralfactor.algebra.field import Scalar, ball, height_bits
from spectralfactor.algebra.linear import Rows, dot, negative_direction
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Poly, Z
from spectralfactor.algebra.roots import Root
from spectralfactor.algebra.text import scalar_text
from spectralfactor.errors import NotPositiveSemidefiniteError
from spectralfactor.progress import report
from spectralfactor_invariants.precision import rising_precisions, working_precision


@dataclass(frozen=True)
class NegativeWitness:
    """v^H Phi(cos + i sin) v = value < 0, where v = real + i imag."""

    phi: Matrix
    cos: fmpq
    sin: fmpq
    real: tuple[Scalar, ...]
    imag: tuple[Scalar, ...]
    value: Scalar


def negative_witness(phi: Matrix, circle: Sequence[tuple[Root, tuple[int, ...]]]) -> NegativeWitness | None:
    """A proof that Phi is negative somewhere on the circle, or None if it is nowhere.

    `circle` lists all of Phi's poles and zeros on the circle, with their structural indices.
    """
    constant_signature = all(index % 2 == 0 for _, indices in circle for index in indices)
    for arc, (cos, sin) in enumerate(one_point_an_arc([root for root, _ in circle]), start=1):
        report(f"testing positivity, at point {arc}")
        witness = witness_at(phi, cos, sin)
        if witness or constant_signature:
            return witness
    return None


def witness_at(phi: Matrix, cos: fmpq, sin: fmpq) -> NegativeWitness | None:
    """A proof that Phi is negative at this point, which is no pole, or None if it is not."""
    n, form = phi.width, _real_form(phi, cos, sin)
    v = negative_direction(form)
    if v is None:
        return None
    v = shortened(form, v)
    return NegativeWitness(phi, cos, sin, tuple(v[:n]), tuple(v[n:] or [fmpq(0)] * n), _quadratic(form, v))


def circle_point(t: fmpq) -> tuple[fmpq, fmpq]:
    """(1 + it)/(1 - it), which runs along the upper half of the circle as t goes from 0 to infinity."""
    return (1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)


def one_point_an_arc(roots: Sequence[Root]) -> Iterator[tuple[fmpq, fmpq]]:
    """(cos, sin) inside each arc that these points cut from the upper half of the circle."""
    ends = [x for x in (1, -1) if all(root.poly(x) for root in roots if root.is_real)]
    yield from ((fmpq(x), fmpq(0)) for x in ends)
    for bits in rising_precisions(64, "separating the roots on the unit circle"):
        with working_precision(bits):
            values = [root.ball(bits) for root in roots if not root.is_real]
            ts = sorted((z.imag / (1 + z.real) for z in values), key=arb.mid)
            if all(t.is_finite() for t in ts) and all(
                a.upper() < b.lower() for a, b in pairwise([arb(0), *ts])
            ):
                lows, highs = [fmpq(0), *(t.upper().fmpq() for t in ts)], [t.lower().fmpq() for t in ts]
                break
    for low, high in zip(lows, [*highs, 2 * lows[-1] + 4]):
        yield circle_point(simplest_between((3 * low + high) / 4, (low + 3 * high) / 4))


def simplest_between(low: fmpq, high: fmpq) -> fmpq:
    """The fraction with the least denominator in the closed interval."""
    if high < 0:
        return -simplest_between(-high, -low)
    low = max(low, fmpq(0))
    wholes = []
    while low.ceil() > high:
        wholes.append(low.floor())
        low, high = 1 / (high - wholes[-1]), 1 / (low - wholes[-1])
    value = fmpq(low.ceil())
    for whole in reversed(wholes):
        value = whole + 1 / value
    return value


def value_at(poly: Poly, cos: fmpq, sin: fmpq) -> tuple[Scalar, Scalar]:
    """The real and imaginary parts of a polynomial at cos + i sin. A long one is taken by halves."""
    quadratic = Poly.of([1, -2 * cos, 1])

    @cache
    def power(k: int) -> Poly:
        return Z if k == 1 else power(k // 2) ** 2 % quadratic

    def rest(p: Poly) -> Poly:
        if p.degree < 32:
            return p % quadratic
        half = 1 << (p.degree.bit_length() - 1)
        high = p.shift(-half)
        return (rest(p - high.shift(half)) + rest(high) * power(half)) % quadratic

    line = rest(poly)
    return line[0] + line[1] * cos, line[1] * sin


def quotient_at(num: Poly, den: Poly, cos: fmpq, sin: fmpq) -> tuple[Scalar, Scalar]:
    """The same for num/den. Raises ZeroDivisionError at a pole."""
    (a, b), (c, d) = value_at(num, cos, sin), value_at(den, cos, sin)
    norm = c * c + d * d
    return (a * c + b * d) / norm, (b * c - a * d) / norm


def _real_form(phi: Matrix, cos: fmpq, sin: fmpq) -> Rows:
    """[[A, -B], [B, A]] where Phi(cos + i sin) = A + iB; just A at a real point."""
    if not sin:
        return phi(cos)
    parts = [[quotient_at(x.num, x.den, cos, sin) for x in row] for row in phi.rows]
    top = [[a for a, _ in row] + [-b for _, b in row] for row in parts]
    return top + [[b for _, b in row] + [a for a, _ in row] for row in parts]


def _quadratic(form: Rows, v: Sequence[Scalar]) -> Scalar:
    return dot(v, (dot(row, v) for row in form))


def shortened(form: Rows, v: list[Scalar]) -> list[Scalar]:
    """A vector of small whole numbers on which the form is still negative, if rounding finds one."""
    with working_precision(256):
        values = [ball(x, 200) for x in v]
        largest = max(abs(x).mid() for x in values)
        for scale in (10**k for k in range(50)):
            short: list[Scalar] = [round((x * scale / largest).mid().fmpq(), 0) for x in values]
            if ball(_quadratic(form, short), 8) < 0:
                return short
    return v


def refusal(witness: NegativeWitness) -> NotPositiveSemidefiniteError:
    """The error that reports a witness."""
    w = witness
    frequency = math.atan2(float(w.sin), float(w.cos))
    vector = ", ".join(map(complex_text, w.real, w.imag))
    value = scalar_text(w.value) if height_bits(w.value) < 40 else ball(w.value, 64).str(6, radius=False)
    error = NotPositiveSemidefiniteError(
        f"Phi is not positive semi-definite on the unit circle: at z = {complex_text(w.cos, w.sin)} "
        f"(frequency {frequency:.6g} rad), the vector v = ({vector}) gives v^H Phi(z) v = {value}",
        point=(str(w.cos), str(w.sin)),
        frequency=frequency,
        vector=tuple((scalar_text(a), scalar_text(b)) for a, b in zip(w.real, w.imag)),
        value=scalar_text(w.value),
    )
    ratio = -w.value / dot(w.real + w.imag, w.real + w.imag)
    depth = ratio if isinstance(ratio, fmpq) else ball(ratio, 64).mid().fmpq()
    error._depth = int(depth.p), int(depth.q)
    return error


def complex_text(real: Scalar, imag: Scalar) -> str:
    return f"{scalar_text(real)} + ({scalar_text(imag)})i" if imag else scalar_text(real)
