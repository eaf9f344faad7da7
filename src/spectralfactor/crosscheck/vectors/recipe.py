"""What the families of vectors are written with."""

from __future__ import annotations

from dataclasses import dataclass
from hashlib import shake_128

from spectralfactor.algebra.continuous import ContinuousMatrix
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.reading.matrices import to_matrix


@dataclass(frozen=True)
class Recipe:
    """`flags` holds only those that cannot be read off the problem. An id never changes its problem."""

    id: str
    comment: str
    phi: Matrix | ContinuousMatrix
    flags: tuple[str, ...] = ()
    source: str = ""
    poles: object = "inside"
    zeros: object = "inside"
    form: str = "W*W"


def gram(G: Matrix | str) -> Matrix:
    """G* G."""
    matrix = to_matrix(G)
    return matrix.star() @ matrix


def dense(seed: str, height: int, width: int, degree: int, bound: int = 5) -> Matrix:
    """A polynomial matrix in 1/z, with whole coefficients up to `bound` that depend only on `seed`.

    The first and last coefficients are not zero, so the degree is the stated one.
    """
    stream = iter(shake_128(seed.encode()).digest(height * width * (degree + 1)))

    def entry() -> Poly:
        *rest, last = (next(stream) % (2 * bound + 1) - bound for _ in range(degree + 1))
        return Poly.of([rest[0] or 1, *rest[1:], last or 1] if rest else [last])

    return Matrix.of([[entry() for _ in range(width)] for _ in range(height)]).T.star()
