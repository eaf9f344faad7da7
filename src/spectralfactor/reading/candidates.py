"""Read a candidate as a problem is read, and hand the judge plain values under the judge's own keys.

Arrays stay arrays, so that the judge can refuse one from its shape before any entry is converted.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from spectralfactor.errors import InputError
from spectralfactor.messages import at, shown, warn
from spectralfactor.reading.filters import transfer_entries, uncelled
from spectralfactor.reading.headings import kind_named
from spectralfactor.reading.keys import UNNAMED, Cells, require_readable
from spectralfactor.reading.shapes import is_numeric, shape_of
from spectralfactor.reading.sources import (
    TIME_KEYS,
    Source,
    read_source,
    variables_note,
)
from spectralfactor.reading.stacks import with_lags_first

# The sets of variables that make a candidate. The first whose first name is there is read.
_SETS = (
    *(("w",), ("x", "k"), ("num", "den"), ("c", "a", "b", "d"), ("coefficients", "denominator")),
    *(
        ("values", "frequencies", "imag"),
        ("sos",),
        ("b", "a"),
        ("gain", "zeros", "poles"),
        ("z", "p", "k"),
        ("k",),
    ),
)
# Those that the judge knows by another name.
_OTHER_SETS = (("ma", "ar"), ("ar",), ("filter",), ("taps",), ("h",), ("factor",), ("g",), (UNNAMED,))
_RENAMED = {"ma": "b", "ar": "a", "filter": "b", "taps": "b", "factor": "w", "g": "w"}
_DESCRIBED = {
    "w": "the matrix W",
    "x": "the matrix X",
    "num": "numerators and denominators, in descending powers",
    "c": "a realization",
    "coefficients": "the coefficients of 1, 1/z, 1/z^2 and so on",
    "values": "samples",
    "sos": "second-order sections",
    "b": "a filter (b, a), as in scipy.signal",
    **dict.fromkeys(("gain", "z"), "zeros, poles and a gain"),
}


class Loaded(NamedTuple):
    """`reading` says in one line how `value` was read, and what was passed over."""

    value: object
    reading: str


def load_candidate(argument: str, width: Callable[[], int] | int, read_as: str | None = None) -> Loaded:
    """The candidate in a file, on standard input, or in the argument itself.

    `width` gives that of Phi, or of X, and is called only for bare numbers. If it is 1, a list holds taps.
    """
    width_of = width if callable(width) else lambda: width
    source = read_source(argument, read_as, inline=True, width=width_of)
    words = {str(key).strip().lower() for key in source.variables}
    if source.kind == "JSON" and not any(names[0] in words for names in _OTHER_SETS):
        return Loaded(source.variables, _reading(source, source.variables))
    with at(source.name):
        parts = _chosen(source)
        times = {key: x for key, x in source.variables.items() if str(key).strip().lower() in TIME_KEYS}
        require_readable(parts | times)
        keys = _for_the_judge(parts, width_of)
        if source.kind == "MATLAB":
            keys = with_lags_first(keys)[0]
    if UNNAMED in parts and "W" in keys and not times:
        return Loaded(keys["W"], _reading(source, {}))
    return Loaded(keys | times, _reading(source, keys))


def _reading(source: Source, keys: dict[str, Any]) -> str:
    words = {str(key).strip().lower() for key in keys}
    what = next((text for word, text in _DESCRIBED.items() if word in words), "a matrix")
    return f"Read the candidate in {source.name} as {what}{source.passed_over}."


def _chosen(source: Source) -> dict[str, Any]:
    """One set of variables. Any others are named in a warning, but for those of a result that we saved."""
    keys: dict[str, list[str]] = {}
    for key in source.variables:
        keys.setdefault(str(key).strip().lower(), []).append(key)
    if any(note.startswith("the empty") and '"x"' in note.lower() for note in source.notes):
        raise InputError("X is empty, which is how MATLAB's idare and icare say that they found no solution")
    data = [word for word in keys if word not in TIME_KEYS]
    names = next((names for names in _SETS + _OTHER_SETS if names[0] in keys), None)
    if names is None:
        if len(data) == 1 and data != ["phi"] and kind_named(data[0]) is None:
            return {UNNAMED: source.variables[keys[data[0]][0]]}
        raise InputError(
            f"no factor is among its variables ({', '.join(map(shown, list(source.variables)[:20]))}); a "
            "candidate needs the variables num and den, or A, B, C and D, or b and a, or sos, or W, or X"
        )
    if twice := [name for name in names if len(keys.get(name, ())) > 1]:
        raise InputError(f"the key {shown(twice[0])} comes twice")
    if "cov" in keys and names[0] != "x":
        raise InputError('a candidate has no "cov"; multiply the factor by a square root of it')
    left = [keys[word][0] for word in data if word not in names]
    if left and "format" not in keys:
        warn(f"{source.name}: passed over {variables_note(left)[0]}")
    return {name: source.variables[keys[name][0]] for name in names if name in keys}


def _for_the_judge(parts: dict[str, Any], width: Callable[[], int]) -> dict[str, Any]:
    name, value = next(iter(parts.items()))
    if name in ("w", "h", UNNAMED):
        shape = shape_of(value)
        is_list = math.prod(shape) == max(shape, default=1) > 1
        is_series = is_numeric(value) and (len(shape) == 3 or (is_list and (name == "h" or width() == 1)))
        return {"coefficients": value} if is_series else {"W": value}
    if name == "num" and isinstance(value, Cells):
        return {"W": transfer_entries(value, parts.get("den", 1))}
    keys = {_RENAMED.get(key, key): uncelled(part) for key, part in parts.items()}
    if name in ("ma", "ar", "filter", "taps"):  # these are in powers of 1/z, whatever the time
        if len(shape_of(keys.get("a"))) == 3:
            raise InputError("a candidate with matrices in ar must be given as A, B, C and D")
        return {"coefficients": keys.get("b", 1), "denominator": keys.get("a", 1)}
    return {
        key.upper() if key in "abcdwx" or (key == "k" and name != "z") else key: part
        for key, part in keys.items()
    }
