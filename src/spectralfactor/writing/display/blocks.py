"""A document, before it has a format.

In our own prose, `$...$` marks symbols, written as in the code: `$Phi = W* W$`, `$Omega_1^-1$`. Whatever
a user wrote goes in a `Quoted`, which every format keeps as text.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeAlias

from spectralfactor.writing.display.formulas import Shown


@dataclass(frozen=True)
class Quoted:
    text: str

    @property
    def printable(self) -> str:
        """On one line, with no control characters."""
        return "".join(c if c.isprintable() else " " for c in self.text)


Prose: TypeAlias = tuple[str | Quoted, ...]


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    prose: Prose


@dataclass(frozen=True)
class Equation:
    """`name` is a symbol. With `limit`, text stops after about that many terms."""

    name: str
    matrix: Shown
    limit: int | None = None


@dataclass(frozen=True)
class Table:
    """The first row holds the headings."""

    rows: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Items:
    """A list of labelled lines. An empty label continues the one above."""

    rows: tuple[tuple[str, Prose], ...]


Block: TypeAlias = Heading | Paragraph | Equation | Table | Items


def say(*prose: str | Quoted) -> Paragraph:
    return Paragraph(prose)
