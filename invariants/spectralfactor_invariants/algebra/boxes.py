"""Ball arithmetic on many roots at once: boxes that hold them, and which of those boxes meet."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import isqrt

from flint import acb, acb_mat, acb_poly, arb

_SHORT = 48


class Evaluator:
    """A polynomial p and its derivative, ready to be evaluated at many points.

    A complex ball can widen by sqrt(2) in each step of Horner's rule. So a long polynomial is cut into
    blocks, which take one matrix product, and the rule runs only over the blocks. `loss` is the bits lost so.
    """

    def __init__(self, poly: acb_poly) -> None:
        self.poly, self.degree = poly, poly.degree()
        self._slope = poly.derivative()
        self._width = width = 1 if self.degree < _SHORT else isqrt(2 * self.degree)
        starts = range(0, self.degree + 1, width)
        self.loss = len(starts) // 2 + width.bit_length()
        if width > 1:
            self._table = acb_mat(
                [[f[k + j] for j in range(width)] for f in (poly, self._slope) for k in starts]
            )

    def __call__(self, z: acb) -> tuple[acb, acb]:
        if self._width == 1:
            return self.poly(z), self._slope(z)
        powers = [acb(1), z]
        for k in range(2, self._width + 1):
            powers.append(powers[k // 2] * powers[k - k // 2])
        stride = powers.pop()
        blocks = (self._table * acb_mat(self._width, 1, powers)).entries()
        half = len(blocks) // 2
        return acb_poly(blocks[:half])(stride), acb_poly(blocks[half:])(stride)

    def step(self, z: acb) -> acb:
        """p(z)/p'(z)."""
        value, slope = self(z)
        return value / slope

    def box(self, z: acb, step: acb, margin: int = 1) -> acb:
        """A box that holds a root, since one lies within n |p(z)/p'(z)| of any point z."""
        error = arb(0, (margin * self.degree * abs(step)).upper())
        return z + acb(error, error)


def meeting(boxes: Sequence[acb]) -> Iterator[tuple[int, int]]:
    """The numbers of every two boxes that meet. A sweep from the left compares only near neighbours."""
    spans = [
        (box.real.lower(), box.real.upper()) if box.is_finite() else (arb.neg_inf(), arb.pos_inf())
        for box in boxes
    ]
    open_: list[int] = []
    for k in sorted(range(len(boxes)), key=lambda k: spans[k][0]):
        open_ = [j for j in open_ if not spans[j][1] < spans[k][0]]
        yield from ((j, k) for j in open_ if boxes[j].overlaps(boxes[k]))
        open_.append(k)
