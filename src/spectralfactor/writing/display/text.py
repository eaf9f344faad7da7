"""A document as plain text, 100 columns wide. A number is never broken."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Sequence

from spectralfactor.writing.display.blocks import Block, Equation, Heading, Paragraph, Prose, Quoted, Table
from spectralfactor.writing.display.formulas import Shown
from spectralfactor.writing.display.notation import TEXT

_WIDTH = 100
# Nothing is cut to save fewer entries or terms than these.
_FEW_ENTRIES, _FEW_TERMS = 4, 16


def as_text(blocks: Iterable[Block]) -> str:
    return "\n\n".join("\n".join(line.rstrip() for line in _lines(block)) for block in blocks)


def entry_name(name: str, matrix: Shown) -> str:
    """The name to which the place of an entry can be added."""
    return name if matrix.is_scalar else name.removesuffix("(z)").removesuffix("(s)")


def is_cut(block: Block) -> bool:
    """Whether it is an equation whose limit leaves anything out."""
    if not isinstance(block, Equation) or block.limit is None:
        return False
    return any("..." in line for line in _equation(block))


def _lines(block: Block) -> list[str]:
    if isinstance(block, Heading):
        title = block.text.replace("$", "")
        return [title, "=-"[block.level - 1] * len(title)] if block.level < 3 else [f"{title}."]
    if isinstance(block, Paragraph):
        return _wrapped("", block.prose)
    if isinstance(block, Equation):
        return _equation(block)
    if isinstance(block, Table):
        return _aligned(block.rows)
    width = max(len(label) for label, _ in block.rows) + 2
    return [line for label, prose in block.rows for line in _wrapped(label.ljust(width), prose)]


def _wrapped(lead: str, prose: Prose) -> list[str]:
    """A formula's spaces are hidden from textwrap, so that it stays on one line."""
    text = "".join(
        part.printable
        if isinstance(part, Quoted)
        else re.sub(r"\$(.*?)\$", lambda found: found[1].replace(" ", "\0"), part)
        for part in prose
    )
    lines = textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=lead,
        subsequent_indent=" " * len(lead),
        break_long_words=False,
        break_on_hyphens=False,
    )
    return [line.replace("\0", " ") for line in lines]


def _aligned(rows: Sequence[Sequence[str]], gap: str = "  ") -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return [gap.join(cell.ljust(width) for cell, width in zip(row, widths)) for row in rows]


def _equation(block: Equation) -> list[str]:
    """A grid if that fits, else one entry after another."""
    matrix, sign = block.matrix, "~" if block.matrix.is_rounded else "="
    entries, lead = list(matrix.nonzero()), f"  {block.name} {sign} "
    if matrix.is_scalar or not entries:
        return _broken(lead, TEXT.formula(entries[0][2]) if entries else "0", block.limit)
    cells = [[TEXT.formula(x) for x in row] for row in matrix.rows]
    grid = _aligned(cells, "   ")
    if len(lead) + len(grid[0]) + 4 <= _WIDTH:
        return [f"{lead if i == 0 else ' ' * len(lead)}[ {row} ]" for i, row in enumerate(grid)]
    lines, terms, name = list[str](), 0, entry_name(block.name, matrix)
    for done, (i, j, x) in enumerate(entries):
        if block.limit is not None and terms >= block.limit and len(entries) - done >= _FEW_ENTRIES:
            return [*lines, f"  ... and {len(entries) - done} more entries"]
        lines += _broken(f"  {name}[{i},{j}] {sign} ", cells[i - 1][j - 1], block.limit)
        terms += len(x.num) + len(x.den)
    return lines + ["  and the other entries are 0"] * (len(entries) < len(cells) * len(cells[0]))


def _broken(lead: str, formula: str, limit: int | None) -> list[str]:
    """Break before a sign, and before a denominator. Past `limit` terms, the middle is left out."""
    if len(lead) + len(formula) <= _WIDTH:
        return [lead + formula]
    lines: list[str] = []
    for part in re.split(r"(?=/\()", formula):
        pieces = re.split(r" (?=[-+] )", part)
        if limit is not None and len(pieces) >= limit + _FEW_TERMS:
            pieces[limit // 2 : -(limit // 2)] = ["+ ..."]
        lines.append((" " * len(lead) if lines else lead) + pieces[0])
        for piece in pieces[1:]:
            if len(lines[-1]) + len(piece) < _WIDTH:
                lines[-1] += f" {piece}"
            else:
                lines.append(" " * len(lead) + piece)
    return lines
