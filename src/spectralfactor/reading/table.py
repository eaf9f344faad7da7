"""Read a column of numbers from CSV or plain text, as spreadsheets and people save one."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from spectralfactor.algebra.field import Scalar
from spectralfactor.errors import InputError
from spectralfactor.messages import shown
from spectralfactor.problems import bounded
from spectralfactor.reading.tokens import DECIMAL, plain
from spectralfactor.reading.values import to_scalar
from spectralfactor_invariants.limits import current_limits

_NUMBER = re.compile(rf"[-+]?{DECIMAL}(?:\s*/\s*{DECIMAL})?")
_COUNTERS = ("lag", "k", "n", "index")
_BLANK = re.compile(r"""[\s,;|"']*""")
_COMMA_DECIMAL = re.compile(r"[-+]?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(?:,[0-9]{3})+(?:\.[0-9]*)?")
_FORTRAN = re.compile(r"([-+]?[0-9]*\.[0-9]*)[dD]([-+]?[0-9]+)")
_SPREADSHEET_ERROR = r"#(?:n/a|div/0!|value!|num!|ref!|name\?|#+$)"
_COMMENT = re.compile(rf"(?:^|\s)(?!{_SPREADSHEET_ERROR})(?:#|%(?=\s)|^%|//).*", re.IGNORECASE)
# What may be a spoiled value, and so must never be passed over as a title.
_LIKE_A_VALUE = re.compile(
    rf"[-+($<>~=']*(?:[.,]?[0-9]\S*|nan|na|n/a|null|none|inf|infinity|∞|\?|{_SPREADSHEET_ERROR})"
    r"|[-+]?(?:[0-9.,]+\s*[-+*/^].*|[0-9]*[.,][0-9]+\s.*|(?:sqrt|rootof)\(.*|√.*)"
    r"|(?=.*[0-9])[-+*/^().0-9z\s]+",
    re.IGNORECASE,
)


class _Row(NamedTuple):
    line: int
    text: str
    cells: list[str]


def is_table(text: str) -> bool:
    """Whether this is a table of numbers, and not an expression."""
    beside_words = 0
    for k, row in enumerate(_rows(text)):
        if k == 0 and row.text.lstrip().startswith("[") and "]" not in row.text:
            return False
        numbers = [_is_number(cell) for cell in row.cells if cell]
        beside_words += any(numbers) and not any(bracket in row.text for bracket in "[]")
        if (numbers and all(numbers)) or beside_words > 1:
            return not text.rstrip().endswith(("]", "];"))
    return False


def read_column(text: str) -> list[Scalar]:
    """The numbers of one column or one row. Headings, words and a column that counts are left out."""
    header, rows = _header_and_rows(text)
    _refuse_doubtful_commas(rows, header)
    used = _columns_of_values(rows)
    if len(rows) == 1 and not (len(used) == len(header) == 2 and rows[0].cells[0] == "0"):
        bounded.require_degree(len(used) - 1)
        filled = [j for j, cell in enumerate(rows[0].cells) if cell]
        return [_number(rows[0], j) for j in range(used[0], filled[-1] + 1)]
    current_limits().require("size", len(used), "the number of columns")
    columns = {j: [_number(row, j) for row in rows] for j in used}

    def counts(j: int) -> bool:
        heading = header[j].lower() if j < len(header) else None
        if len(used) == 1 and len(header) < 2 and heading not in _COUNTERS:
            return False
        # R writes row names, from 1, under an empty heading; pandas writes them from 0.
        starts = (0, 1) if heading == "" and j == 0 else (0,)
        return any(columns[j] == list(range(k, k + len(rows))) for k in starts)

    values = [j for j in used if not counts(j)]
    if not values:
        raise InputError(
            f"line {rows[0].line}: there is a column that counts the lags, but none with their values"
        )
    if len(values) > 1:
        raise InputError(
            f"line {rows[0].line}: there are {len(used)} columns of numbers; give one column of lags "
            "from lag 0 on, perhaps beside a column that counts 0, 1, 2, ..., or a matrix as [a, b; c, d]"
        )
    return columns[values[0]]


def _header_and_rows(text: str) -> tuple[list[str], list[_Row]]:
    above: list[_Row] = []
    rows: list[_Row] = []
    for row in _rows(text):
        (rows if rows or not _is_heading(row) else above).append(row)
        bounded.require_degree(max(len(rows) - 1, len(above) - 100))
    # A line such as "variance, 1.5" is no heading, but a labelled value.
    used = _columns_of_values(rows)
    while above and above[-1].text != ",0":
        numbers = {j for j, cell in enumerate(above[-1].cells) if _is_number(cell)}
        if not (numbers.intersection(used) if used else numbers):
            break
        rows.insert(0, above.pop())
    if not _columns_of_values(rows):
        raise InputError("there are no numbers")
    return above[-1].cells if above else [], rows


def _columns_of_values(rows: list[_Row]) -> list[int]:
    return sorted({j for row in rows for j, cell in enumerate(row.cells) if _LIKE_A_VALUE.fullmatch(cell)})


def _rows(text: str) -> Iterator[_Row]:
    """The lines that hold anything, cut into cells. The separator is found line by line."""
    for line, raw in enumerate(io.StringIO(plain(text)), 1):
        content = _COMMENT.sub("", raw.rstrip("\n")).strip(" ")
        if _BLANK.fullmatch(content) or content.lower().startswith("sep="):
            continue
        unquoted = re.sub(r'"[^"]*"', "", content)
        separator = next((s for s in ";\t|," if s in unquoted.strip()), None)
        if separator is None and all(map(_is_number, words := content.split())):
            yield _Row(line, content, words)
            continue
        try:
            cells = next(csv.reader([content.strip()], delimiter=separator or ",", skipinitialspace=True))
        except csv.Error:
            cells = content.split(separator or ",")
        yield _Row(line, content, [cell.strip().strip("'") for cell in cells])


def _is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in (_NUMBER, _COMMA_DECIMAL, _FORTRAN))


def _is_heading(row: _Row) -> bool:
    if row.text == ",0":  # pandas, for a series without a name
        return True
    first = next(filter(None, row.cells), "")
    return not _LIKE_A_VALUE.fullmatch(first) and any(c.isalpha() or c in "-=*_\ufffd" for c in row.text)


def _refuse_doubtful_commas(rows: list[_Row], header: list[str]) -> None:
    """1,5 is one number or two. A header of two cells, or a decimal point elsewhere, settles it."""
    texts = [row.text.strip() for row in rows]
    doubtful = [
        row for row, text in zip(rows, texts) if _COMMA_DECIMAL.fullmatch(text) or _GROUPED.fullmatch(text)
    ]
    is_pairs = len(rows) > 1 and all("," in text for text in texts) and any("." in text for text in texts)
    if doubtful and not is_pairs and sum(map(bool, header[1:])) == 0:
        raise InputError(
            f"line {doubtful[0].line}: {shown(doubtful[0].text)} is ambiguous, as its comma could be a "
            "decimal comma or a separator; write decimals with a point, or name two columns in a header"
        )


def _number(row: _Row, column: int) -> Scalar:
    place = f"line {row.line}" + (f", column {column + 1}" if len(row.cells) > 1 else "")
    cell = row.cells[column] if column < len(row.cells) else ""
    if not cell:
        raise InputError(f"line {row.line}: column {column + 1} has no value")
    if _GROUPED.fullmatch(cell):
        raise InputError(
            f"{place}: {shown(cell)} is ambiguous, as its comma could be a decimal comma or mark thousands; "
            "write the number with a decimal point and no comma"
        )
    if _COMMA_DECIMAL.fullmatch(cell):  # it was quoted, or the separator is not a comma
        cell = cell.replace(",", ".")
    fortran = _FORTRAN.fullmatch(cell)
    return to_scalar("e".join(fortran.groups()) if fortran else cell, place)
