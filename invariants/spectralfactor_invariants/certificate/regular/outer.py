"""What is proved of the outer factor V, whether Phi came as lags or as a state-space model."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from flint import acb, arb, arb_mat

# The numerators and their least denominator, in ascending powers of 1/z. The two have one length.
Fraction: TypeAlias = tuple[Sequence[arb_mat], Sequence[arb]]
# Real or upper points, each with the structural indices there. None is the origin.
Points: TypeAlias = Sequence[tuple[acb | None, tuple[int, ...]]]

PRIME = 2**62 - 57


class Outer(ABC):
    """Each method raises `Refuted` if the witnesses do not show what it is to give."""

    n: int

    @property
    @abstractmethod
    def degree(self) -> int:
        """The McMillan degree."""

    @abstractmethod
    def fractions(self) -> Iterator[Fraction]:
        """Enclosures of one and the same fraction. A later one may be finer, and takes longer."""

    @abstractmethod
    def realization(self) -> Sequence[arb_mat]:
        """A, B, C and D."""

    @abstractmethod
    def poles(self, bits: int) -> Points:
        """All of them, to a relative accuracy of `bits` if the witnesses are fine enough."""

    @abstractmethod
    def zeros(self, bits: int) -> Points: ...
