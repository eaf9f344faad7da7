"""Read a text file: a table, an expression, or assignments of either, as in `b = [1 0.4]; a = [1 -0.5];`."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any

from spectralfactor.errors import InputError
from spectralfactor.messages import at, shown
from spectralfactor.reading.cells import Line, is_number, lines_and_comments
from spectralfactor.reading.files import parse_json
from spectralfactor.reading.headings import SAMPLED, SERIES, hidden_in, is_key, kind_named, label
from spectralfactor.reading.indices import TIME_SERIES
from spectralfactor.reading.keys import UNNAMED
from spectralfactor.reading.layout import header_in, layout_of, require_title
from spectralfactor.reading.table import read_columns, read_matrix_table
from spectralfactor.reading.tokens import ASSIGNMENT, OPENING, bracketed

_MATRICES = ("phi", "factor", "sos", "w", "x", "g")
_NEXT_ASSIGNMENT = re.compile(r"[;,]\s*(?=[^\W\d][\w()\[\]]*\s*=)")
_IN_AN_EXPRESSION = re.compile(r"(?<![^\W\d])(?:[zs]|cos|sin|exp)(?![^\W\d²³¹⁰-⁹])", re.IGNORECASE)
_LONG_WORD = re.compile(
    r"(?<![^\W\d])(?!(?:sqrt|rootof|cos|sin|exp|omega|theta|pi|[ij]w|[ij]z)\b)[a-z]{2,}", re.IGNORECASE
)
_ADVICE = {
    SAMPLED: "samples do not fix a rational spectrum, so give autocovariances or a model",
    SERIES: TIME_SERIES,
}


def read_text(text: str, read_as: str | None, notes: list[str], bare: str = "lags") -> dict[str, object]:
    """The variables by name. `notes` gets what is passed over. `bare` is what a nameless table holds."""
    if "\0" in text or text.count("\ufffd") > len(text) // 4:
        raise InputError("this is not text, nor a .npy, .npz or .mat file")
    lines, comments = lines_and_comments(text)
    if not any(line.text.strip() for line in lines):
        raise InputError("there is nothing to read")
    above, statements = _statements(lines)
    if len(statements) > 1:
        variables = {}
        for name, body in statements:
            if name in variables:
                raise InputError(f"line {body[0].number}: {shown(name)} is given twice")
            with at(shown(name)):
                variables[name] = _value(body, [], name, None, notes, "phi")[UNNAMED]
    else:
        name, body = statements[0]
        start = next((line.number for line in body if re.search("[0-9]", line.text)), 0)
        context = sorted(above + [comment for comment in comments if comment.number < start])
        variables = _value(body, context, name, read_as, notes, bare, is_alone=True)
    notes += _counted("title", above) + _counted("comment", comments)
    return variables


def _counted(what: str, lines: list[Line]) -> list[str]:
    if len(lines) > 1:
        return [f"{len(lines)} {what}s from line {lines[0].number} on"]
    return [f"the {what} on line {line.number}" for line in lines]


def _statements(lines: list[Line]) -> tuple[list[Line], list[tuple[str, list[Line]]]]:
    """The titles above the first assignment, and each name with its lines. Other text has the name ""."""
    statements: list[tuple[str, list[Line]]] = [("", [])]
    for line in lines:
        if re.fullmatch(r"\s*>> *\w*\s*", line.text):  # MATLAB's prompt
            continue
        for text in (
            _NEXT_ASSIGNMENT.split(line.text.lstrip().removeprefix(">>")) if "=" in line.text else [line.text]
        ):
            named = ASSIGNMENT.match(text)
            is_remark = named and not hidden_in(text) and re.search("[0-9]", text) and not statements[1:]
            if (
                named
                and not is_remark
                and named["name"].lower() != "sep"
                and not _is_label(named["name"], text[named.end() :])
            ):
                statements.append((named["name"], []))
                text = text[named.end() :]
            statements[-1][1].append(line._replace(text=text))
    if len(statements) == 1:
        return [], statements
    titles = [line for line in statements[0][1] if line.text.strip()]
    for line in titles:
        require_title(line)
    return titles, statements[1:]


def _is_label(name: str, rest: str) -> bool:
    return bool(label(name)) and is_number(rest.strip().rstrip(",;"))


def _value(
    body: list[Line],
    context: list[Line],
    name: str,
    read_as: str | None,
    notes: list[str],
    bare: str,
    is_alone: bool = False,
) -> dict[str, object]:
    """One statement. The name of one that `is_alone`, and the words around it, say what it holds."""
    filled = [line for line in body if line.text.strip()]
    if not filled:
        raise InputError(f"line {body[0].number}: there is no value after the name")
    if (
        word := re.fullmatch(r"""\s*(['"]?)([A-Za-z*]{3,}|\{".*\})\1\s*;?\s*""", filled[0].text)
        if name and len(filled) == 1
        else None
    ):
        return {name if is_alone else UNNAMED: word[2]}
    first = next(
        (k for k, line in enumerate(filled) if hidden_in(line.text) or _starts_expression(line.text)), 0
    )
    rest = filled[first:]
    if OPENING.match(rest[0].text) or any(_is_expression(line.text) for line in rest) or _is_constant(rest):
        notes += _counted("title", filled[:first])
        value = _expression(rest)
        if not is_alone or isinstance(value, str):
            return {name or UNNAMED: value} if is_alone else {UNNAMED: value}
        if _is_matrix(value) or read_as:
            return {name or UNNAMED: value}
        return {_key([name], [line.text for line in context + filled[:first]], name): value}
    if (
        name
        and body[0].text.strip()
        and len(filled) > 1
        and not kind_named(name)
        and name.lower() not in _MATRICES
    ):
        require_title(body[0]._replace(text=f"{name} = {body[0].text.strip()}"))
    table = layout_of(
        [line._replace(text=line.text.rstrip().removesuffix(";")) for line in body] if name else body
    )
    width = len(table.rows[0])
    if not table.header and not table.titles and context and width > 1:  # numpy writes a header as a comment
        header = header_in(context[-1], width)
        table.header = header if len(header) == width and all(cell.text for cell in header) else []
    notes += _counted("title", table.titles)
    key = (read_as if read_as and "=" not in read_as else name or bare).strip().lower()
    if not is_alone or key in _MATRICES:
        rows = read_matrix_table(table, notes)
        notes += [f"the header on line {cell.line}" for cell in table.header[:1]]
        is_flat = not name and len(rows[0]) == 1 < len(rows)  # as numpy.savetxt writes a flat array
        return {name if name and is_alone else UNNAMED: [row[0] for row in rows] if is_flat else rows}
    picked = {part.rpartition("=")[2].strip().lower() for part in (read_as or "").split(",")}
    columns, words = read_columns(table, picked, notes)
    if len(columns) > 1:
        if not read_as:
            _key([heading for heading in [*columns, *words] if kind_named(heading) in _ADVICE], [], "")
        return dict(columns)
    ((heading, values),) = columns.items()
    if read_as or (bare != "lags" and heading.lower() in ("w", "factor", "coefficients")):
        return {heading or name or UNNAMED: values}
    return {_key([heading, name, *words], [line.text for line in context + table.titles], ""): values}


def _starts_expression(text: str) -> bool:
    return bool(OPENING.match(text)) or _is_expression(text)


def _is_expression(text: str) -> bool:
    """Whether a line is arithmetic in the variable. A heading such as R(z) or z is not."""
    has_arithmetic = re.search(r"[-+*/^0-9⁻²]|\)\(", text) and not label(
        text.partition("=")[0].partition(",")[0]
    )
    return bool(has_arithmetic and _IN_AN_EXPRESSION.search(text) and not _LONG_WORD.search(text))


def _is_constant(lines: list[Line]) -> bool:
    """Whether this is a single line of arithmetic, or one that runs on. Names in it are refused as such."""
    ends = [line.text.rstrip()[-1] for line in lines[:-1]]
    is_arithmetic = re.search(
        r"[\w)]\s+[-+]\s|[*^(]|[a-z][-+/]|[-+/] ?[a-z]|^\s*[zs]\s*$", lines[0].text, re.IGNORECASE
    )
    return all(end in "+-/" for end in ends) and bool(
        ends or (is_arithmetic and not re.search("[,;\t]", lines[0].text))
    )


def _expression(lines: list[Line]) -> Any:
    """Its text, or its lists if it is JSON or a matrix of plain numbers."""
    text = "\n".join(re.sub(r"(?<=[-+*/;])\s*\.\.\.\s*$", "", line.text) for line in lines).strip()
    if not OPENING.match(text):
        is_grid = len(lines) > 1 and all("," in re.sub(r"\(.*\)", "", line.text) for line in lines)
        return "[" + text.replace('"', "") + "]" if is_grid else text
    with suppress(InputError):
        return parse_json(text.removesuffix(";"))
    with suppress(InputError):
        rows = [[text[a:b].strip() for a, b in row] for row in bracketed(text) or []]
        if rows and all(is_number(entry) for row in rows for entry in row):
            return rows
    return text


def _is_matrix(value: object) -> bool:
    return isinstance(value, list) and len(value) > 1 and isinstance(value[0], list) and len(value[0]) > 1


def _key(headings: list[str], titles: list[str], name: str) -> str:
    """What a list of values holds, by its headings, or else by its titles. Other kinds are refused."""
    for texts in (headings, titles[::-1]):
        kinds = {kind: text for text in texts[::-1] if (kind := kind_named(text))}
        if "lags" in kinds and (texts is not headings or kinds.keys() <= {"lags", SERIES}):
            return "lags"
        for kind, text in kinds.items():
            if not is_key(kind) or len(kinds) > 1:
                advice = _ADVICE.get(kind, 'for the taps of a filter pass --as filter (read_as="filter")')
                what = kind if not is_key(kind) else "more than one kind of data, with the other headings"
                raise InputError(
                    f"{shown(text.strip())} speaks of {what}, so the values are not read as lags; {advice}. "
                    'If they are lags, pass --as lags (read_as="lags")'
                )
        if kinds:
            return next(iter(kinds))
    return name if name.lower() in _MATRICES else UNNAMED
