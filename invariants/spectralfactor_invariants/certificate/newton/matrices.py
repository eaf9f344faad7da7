"""Matrices of balls: their arithmetic, and reading them from a file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from flint import arb, arb_mat

from spectralfactor_invariants.certificate.numerals import brief
from spectralfactor_invariants.certificate.source import Node
from spectralfactor_invariants.errors import InputError
from spectralfactor_invariants.limits import current_limits

_BINARY = re.compile(r"0|(-?0x[0-9a-f]+)p(-?[0-9]{1,9})")


@dataclass(frozen=True)
class Matrix:
    """An `arb_mat`, with the operators in which the proof is written."""

    balls: arb_mat

    @classmethod
    def identity(cls, n: int) -> Matrix:
        return cls(arb_mat(n, n, 1))

    @classmethod
    def zero(cls, rows: int, columns: int) -> Matrix:
        return cls(arb_mat(rows, columns))

    @property
    def shape(self) -> tuple[int, int]:
        return self.balls.nrows(), self.balls.ncols()

    @property
    def T(self) -> Matrix:
        return Matrix(self.balls.transpose())

    def __neg__(self) -> Matrix:
        return Matrix(-self.balls)

    def __add__(self, other: Matrix) -> Matrix:
        return Matrix(self.balls + other.balls)

    def __sub__(self, other: Matrix) -> Matrix:
        return Matrix(self.balls - other.balls)

    def __matmul__(self, other: Matrix) -> Matrix:
        return Matrix(self.balls * other.balls)

    def norm(self) -> arb:
        return self._norm

    @cached_property
    def _norm(self) -> arb:
        return sum((x * x for x in self.balls.entries()), arb(0)).abs_upper().sqrt().upper()

    def widened(self, radius: arb) -> Matrix:
        rows, columns = self.shape
        return Matrix(self.balls + arb_mat(rows, columns, [arb(0, radius.upper())] * (rows * columns)))

    def holds(self, other: Matrix) -> bool:
        return bool(self.balls.contains(other.balls))

    def scaled(self, rows: Sequence[int], columns: Sequence[int]) -> Matrix:
        """Entry (i, j) times 2^(rows[i] + columns[j])."""
        if not any(rows) and not any(columns):
            return self
        left, right = ([arb((1, k)) for k in side] for side in (rows, columns))
        return Matrix(
            arb_mat([[x * a * b for x, b in zip(row, right)] for row, a in zip(self.balls.tolist(), left)])
        )


def sized(node: Node, count: int) -> list[Node]:
    items = node.items()
    if len(items) != count:
        raise InputError(f"{node.where} must have {count} items, and has {len(items)}")
    return items


def read_binary(node: Node, rows: int, columns: int | None = None, symmetric: bool = False) -> Matrix:
    """Exact numbers such as 0x1ap-3. Without `columns`, the rows are those of a lower triangle."""
    table = [_binary_row(row, columns or i + 1) for i, row in enumerate(sized(node, rows))]
    if columns is None:
        zero = arb(0)
        table = [
            row + ([lower[i] for lower in table[i + 1 :]] if symmetric else [zero] * (rows - i - 1))
            for i, row in enumerate(table)
        ]
    return Matrix(arb_mat(table))


def _binary_row(row: Node, count: int) -> list[arb]:
    """A node is made for an entry only to name it in an error, since there are many."""
    texts = row.value if isinstance(row.value, list) and len(row.value) == count else []
    matches = [_BINARY.fullmatch(text) for text in texts if isinstance(text, str)]
    if len(matches) < count or not all(matches):
        entries = sized(row, count)
        matches = [_BINARY.fullmatch(entry.text()) for entry in entries]
        for entry, match in zip(entries, matches):
            if match is None:
                raise InputError(f"{entry.where}: {brief(entry.text())} is not a number such as 0x1ap-3")
    pairs = [(int(match[1] or "0", 16), int(match[2] or "0")) for match in matches if match]
    length = max(max(m.bit_length() for m, _ in pairs), max(abs(e) for _, e in pairs))
    current_limits().require("precision_bits", length // 4, "a quarter of the length of a witness")
    return list(map(arb, pairs))
