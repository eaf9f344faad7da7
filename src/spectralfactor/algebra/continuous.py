"""A rational matrix in s, for continuous time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from spectralfactor.algebra.cayley import Time, in_z
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Z
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.text import rational_text


@dataclass(frozen=True, repr=False)
class ContinuousMatrix:
    """`core`, with its variable read as s. This is no `Matrix`, so it cannot be taken for one in z."""

    core: Matrix

    @property
    def shape(self) -> tuple[int, int]:
        return self.core.shape

    @property
    def width(self) -> int:
        return self.core.width

    @property
    def T(self) -> ContinuousMatrix:
        return ContinuousMatrix(self.core.T)

    @cached_property
    def on_circle(self) -> Matrix:
        """The matrix at s = (z - 1)/(z + 1)."""
        return self.core.map(in_z)

    def star(self) -> ContinuousMatrix:
        """G*(s): G(-s), transposed."""
        return ContinuousMatrix(self.core.map(lambda f: Rational.of(f.num.compose(-Z), f.den.compose(-Z))).T)

    def texts(self) -> list[list[str]]:
        return [[rational_text(f.num, f.den, "s") for f in row] for row in self.core.rows]

    def __repr__(self) -> str:
        return "[" + "; ".join(map(", ".join, self.texts())) + "]"


def time_of(matrix: Matrix | ContinuousMatrix) -> Time:
    return "continuous" if isinstance(matrix, ContinuousMatrix) else "discrete"
