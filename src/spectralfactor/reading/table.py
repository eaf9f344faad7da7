"""Read a table as a matrix, or as columns of values from lag 0 on. No cell is dropped that could be data."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from flint import fmpq

from spectralfactor.algebra.field import Scalar
from spectralfactor.algebra.linear import Rows
from spectralfactor.errors import InputError
from spectralfactor.messages import at, shown, warn
from spectralfactor.reading.cells import Cell, Line, cells_of, is_number, like_a_value, number
from spectralfactor.reading.headings import heads_an_index, is_summary, label, names_the_lag
from spectralfactor.reading.indices import by_lag
from spectralfactor.reading.layout import Layout, require_title
from spectralfactor.reading.shapes import require_states

_POLYNOMIALS = {"b", "a", "ar", "ma", "num", "den"}  # two of these need not have one length


@dataclass
class Column:
    heading: str
    cells: list[Cell]

    @property
    def has_values(self) -> bool:
        return any(like_a_value(cell.text) for cell in self.cells)

    def whole_numbers(self) -> list[int] | None:
        if not all(is_number(cell.text) for cell in self.cells):
            return None
        values = [x for x in map(number, self.cells) if isinstance(x, fmpq) and x.q == 1]
        return [int(x.p) for x in values] if len(values) == len(self.cells) else None

    def counts_from(self, start: int) -> bool:
        return self.whole_numbers() == list(range(start, start + len(self.cells)))


def read_matrix_table(table: Layout, notes: list[str]) -> Rows:
    """Every cell is an entry, but for the row names that pandas and R write under an empty heading."""
    columns = [column for column in _columns(table.header, table.rows) if any(c.text for c in column.cells)]
    require_states(max(len(table.rows), len(columns) - 1))
    is_corner = bool(table.header) and not columns[0].heading and len(columns) > 1
    if is_corner and all(column.heading for column in columns[1:]):
        if columns[0].has_values and not (columns[0].counts_from(0) or columns[0].counts_from(1)):
            raise InputError(
                f"line {table.rows[0][0].line}: column 1 has no heading, and does not count the rows"
            )
        notes.append("the names of the rows")
        columns.pop(0)
    _refuse_default_header(table)
    _pass_over_gaps(table, notes, is_safe=len(columns) > 1 and len(table.rows) == len(columns))
    return [[number(cell) * table.scale for cell in row] for row in zip(*(c.cells for c in columns))]


def read_columns(
    table: Layout, picked: Collection[str], notes: list[str]
) -> tuple[dict[str, list[Scalar]], list[str]]:
    """The values under each heading, and the other headings and labels, which may say what the values are.

    If some of the headings are `picked`, the others get no values.
    """
    is_across = _runs_across(table)
    columns = _turned(table) if is_across else _columns(table.header, table.rows)
    index, words = _index(columns, table, notes)
    values = [column for column in columns if column.has_values]
    first = table.rows[0][0].line
    if not values:
        raise InputError(f"line {first}: there is a column that counts the lags, but none with their values")
    for column in columns:
        if column.heading.lower() in _POLYNOMIALS and not any(cell.text for cell in column.cells):
            number(column.cells[0])
    if len(values) > 1 and len({column.heading for column in values} - {""}) < len(values):
        raise _too_many_columns(values, first, index is not None, is_across)
    if index is None and not is_across:
        _refuse_default_header(table)
    lags, stems = _labels([column for column in columns if not column.has_values], values[0], notes)
    if index is not None and lags is not None and lags != index:
        raise InputError(f"line {first}: the labels and the column that counts the lags disagree")
    index, zero = index or lags, None if lags is None else fmpq(0)  # only labels may leave lags out
    if (
        index is None
        and not is_across
        and not values[0].heading
        and any(c.heading and c.cells[0].text for c in columns)
    ):
        number(table.header[0]._replace(text="", column=values[0].cells[0].column))  # that was no header
    _pass_over_gaps(table, notes, is_safe=index is not None or is_across)
    found: dict[str, list[Scalar]] = {}
    is_picking = any(column.heading.lower() in picked for column in values)
    for column in values:
        if is_picking and column.heading.lower() not in picked:
            found[column.heading] = []
            continue
        cells = list(column.cells)
        while len(values) > 1 and column.heading.lower() in _POLYNOMIALS and not cells[-1].text:
            cells.pop()
        found[column.heading] = listed = [number(cell) * table.scale for cell in cells]
        if index is not None:
            with at(f"line {first}"):
                found[column.heading] = by_lag(index[: len(listed)], listed, zero)
    if index is not None and (unlisted := max(index) + 1 - sum(lag >= 0 for lag in index)):
        notes.append(f"{unlisted} unlisted lag{'s' * (unlisted > 1)}, taken as 0")
    return found, words + stems


def _columns(header: list[Cell], rows: list[list[Cell]]) -> list[Column]:
    headings = [cell.text for cell in header]
    for cell in header[len(rows[0]) :]:
        if cell.text and len(rows) == 1:
            number(Cell("", rows[0][0].line, cell.column))
    return [Column("".join(headings[j : j + 1]), list(cells)) for j, cells in enumerate(zip(*rows))]


def _runs_across(table: Layout) -> bool:
    """Whether each row, and not each column, holds a list of values."""
    rows, headings = table.rows, [cell.text for cell in table.header]
    names, first = [row[0].text.lower() for row in rows], [cell.text for cell in rows[0] if cell.text]
    if len(rows) == 1:
        is_pair = len(first) == 2 == len(headings) and first[0] == "0" and not any(map(label, headings))
        is_named = {heading.lower() for heading in headings} <= _POLYNOMIALS and len(headings) > 1
        return len(first) > 1 and not (
            is_pair or is_named or any(map(heads_an_index, headings)) or label(first[0])
        )
    if len(set(names)) == len(names) and set(names) <= _POLYNOMIALS:
        return True
    if len(rows) > 2 or len(first) < 3 or any(headings):
        return False
    return first == list(map(str, range(len(first)))) or (heads_an_index(names[0]) and names[0] != names[1])


def _turned(table: Layout) -> list[Column]:
    """The rows as columns. The header becomes their labels."""
    _columns(table.header, table.rows)
    rows = [table.header[: len(table.rows[0])], *table.rows] if table.header else table.rows
    while not any(row[-1].text for row in rows):
        rows = [row[:-1] for row in rows]
    corner = table.rows[0][0].text
    is_row_name = bool(table.header) and not table.header[0].text and corner in ("", "0", "1")
    if is_row_name or (corner and not like_a_value(corner)):
        return [Column("" if is_number(row[0].text) else row[0].text, row[1:]) for row in rows]
    return [Column("", row) for row in rows]


def _index(columns: list[Column], table: Layout, notes: list[str]) -> tuple[list[int] | None, list[str]]:
    """Take out the columns that count. Gives the lags, and the headings of those columns."""
    numeric = [column for column in columns if column.has_values]
    named = sorted(
        (c for c in numeric if heads_an_index(c.heading)), key=lambda c: not names_the_lag(c.heading)
    )
    is_alone = len(numeric) == 1 and sum(bool(column.heading) for column in columns) < 2
    if is_alone and not (named and named[0].counts_from(0)):
        return None, []
    counters = [column for column in numeric if column.counts_from(0)]
    lead = numeric[0]
    index = next(iter(named + counters), None)
    is_unnamed = (
        not lead.heading and len(numeric) > 1 and lead is columns[0] and lead.whole_numbers() is not None
    )
    if is_unnamed and lead is not index:
        if lead.counts_from(1) and (index in named or table.has_row_names):
            columns.remove(lead)
            notes.append("the numbers of the rows")
        elif index is None and (table.header or _looks_like_an_index(lead)):
            index = lead
    if index is None:
        return None, []
    if (lags := index.whole_numbers()) is None:
        bad = next(c for c in index.cells if not Column("", [c]).whole_numbers())
        number(bad)
        raise InputError(
            f"{bad.place}: the lag {shown(bad.text)} is not a whole number; count lags in samples"
        )
    taken = [
        index,
        *(c for c in counters if c is not index and (not c.heading or c in named) and index in named),
    ]
    taken = taken[: max(len(numeric) - 1, 1)]
    columns[:] = [column for column in columns if not any(column is other for other in taken)]
    return lags, [column.heading for column in taken]


def _looks_like_an_index(column: Column) -> bool:
    lags = column.whole_numbers() or []
    is_rising = lags == sorted(set(lags)) and (0 in lags or column.counts_from(1))
    return is_rising or sorted(lags) == list(range(len(lags)))


def _labels(columns: list[Column], values: Column, notes: list[str]) -> tuple[list[int] | None, list[str]]:
    """The lags that columns of words give, if they do, and the names in those labels."""
    lags, stems = None, set[str]()
    for column in columns:
        filled = [cell for cell in column.cells if cell.text]
        found = {k: named for k, cell in enumerate(column.cells) if (named := label(cell.text))}
        is_before = (bool(filled) and (filled[0].line, filled[0].column) < (values.cells[0].line, 0)) or any(
            cell.line == value.line and cell.column < value.column
            for cell, value in zip(column.cells, values.cells)
            if cell.text
        )
        if len(found) == len(column.cells) > 1 and len(set(found.values())) == 1:
            found = {}  # the name of the series, on each of its rows
        for k, cell in enumerate(column.cells):
            if cell.text and k not in found:
                require_title(Line(cell.line, cell.text))
                is_odd = found or len(filled) < len(column.cells)
                if is_summary(cell.text) or (is_before and is_odd):
                    raise InputError(
                        f"{cell.place}: {shown(cell.text)} labels a value, and names no lag; "
                        "label it as in r0 or lag 1, or put # before the line if it is only a remark"
                    )
        if found:
            listed = [found[k][1] if k in found else k for k in range(len(column.cells))]
            for k, (_, lag) in found.items():
                if lag != k and 0 in listed and len(found) < len(listed):
                    raise InputError(
                        f"{column.cells[k].place}: lag {lag} stands where lag {k} should; label every value"
                    )
            if lags not in (None, listed):
                raise InputError(f"{filled[0].place}: two columns of labels disagree")
            if len({stem for stem, _ in found.values()} - {"", "lag"}) > 1:
                raise InputError(
                    f"{filled[0].place}: the labels name more than one series; give each its own column"
                )
            lags = listed
            stems |= {stem for stem, _ in found.values()} - {"", "lag"}
        elif filled:
            notes.append(f"the words from {filled[0].place} on")
            stems |= {filled[0].text} if len({cell.text for cell in filled}) == 1 else set()
    return lags, sorted(stems)


def _too_many_columns(values: list[Column], line: int, has_index: bool, is_across: bool) -> InputError:
    for cell in values[0].cells[:1]:
        number(cell)  # a date is refused as one
    return InputError(
        f"line {line}: there are {len(values) + has_index} {'rows' if is_across else 'columns'} of "
        "numbers; give one "
        "column of lags from lag 0 on, perhaps beside a column that counts 0, 1, 2, ... "
        'For a matrix, pass --as phi or --as factor (read_as="phi")'
    )


def _refuse_default_header(table: Layout) -> None:
    """pandas heads columns 0, 1, ..., and writes a point in every float."""
    first, *rest = ([cell.text for cell in row] for row in table.rows)
    is_floats = all("." in text or "e" in text for row in rest for text in row)
    if rest and not table.header and is_floats and first == list(map(str, range(len(first)))):
        raise InputError(
            f"line {table.rows[0][0].line}: {shown(','.join(first))} looks like the header that "
            "pandas writes for "
            "data without a name. Delete that line, or save with header=False; if it is data, write 0.0"
        )


def _pass_over_gaps(table: Layout, notes: list[str], is_safe: bool) -> None:
    """A row of empty cells is a missing value. An empty line may be one, unless all are double-spaced."""
    if is_safe:
        return
    for gap in table.gaps:
        if gap.text.strip() and len(cells_of(gap)) == len(table.rows[0]):
            number(Cell("", gap.number, 0))
    steps = {below[0].line - above[0].line for above, below in zip(table.rows, table.rows[1:])}
    inner = [gap.number for gap in table.gaps if gap.number > table.rows[0][0].line]
    if inner and (len(steps) > 1 or len(table.rows) == 2):
        notes.append(f"the empty line {inner[0]}" + f" and {len(inner) - 1} more" * (len(inner) > 1))
        warn(
            f"line {inner[0]} is empty and was passed over; if a value is missing there, those after it "
            "are misplaced"
        )
