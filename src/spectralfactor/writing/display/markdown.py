"""A document as Markdown, with its mathematics between dollar signs."""

from __future__ import annotations

import re
from collections.abc import Iterable

from spectralfactor.writing.display.blocks import Block, Equation, Heading, Paragraph, Prose, Quoted, Table
from spectralfactor.writing.display.latex import by_entry, fits, symbol, whole


def as_markdown(blocks: Iterable[Block]) -> str:
    return "\n\n".join(map(_block, blocks)).replace(r"\allowbreak ", "")


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{'#' * block.level} {_prose((block.text,))}"
    if isinstance(block, Paragraph):
        return _prose(block.prose)
    if isinstance(block, Equation):
        if fits(block):
            return f"$$\n{_plain(whole(block))}\n$$"
        return "\n".join(f"- ${_plain(entry)}$" for entry in by_entry(block))
    if isinstance(block, Table):
        rows = (block.rows[0], ("---",) * len(block.rows[0]), *block.rows[1:])
        return "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return "\n".join(f"- **{label}**: {_prose(prose)}" for label, prose in block.rows)


def _plain(mathematics: str) -> str:
    """Without thin spaces, which some renderers read as escaped commas."""
    return mathematics.replace(r"\,", " ")


def _prose(prose: Prose) -> str:
    def own(text: str) -> str:
        pieces = enumerate(text.split("$"))
        return "".join(
            f"${symbol(x)}$" if k % 2 else re.sub(r"[*_~\[\]<>]", r"\\\g<0>", x) for k, x in pieces
        )

    return "".join(_code(part.printable) if isinstance(part, Quoted) else own(part) for part in prose)


def _code(text: str) -> str:
    """A code span, inside which nothing is markup."""
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    space = " " * ("`" in text)
    return f"{fence}{space}{text}{space}{fence}"
