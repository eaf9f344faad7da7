"""The keys of a problem file, and the spectrum that each set of them stands for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.rational import Rational
from spectralfactor.errors import InputError
from spectralfactor.messages import nearest, shown
from spectralfactor.problems.problem import Form
from spectralfactor.reading import spectra
from spectralfactor.reading.keys import read_keys
from spectralfactor.reading.matrices import to_matrix
from spectralfactor.reading.scalars import is_instance
from spectralfactor.reading.systems import continuous_time
from spectralfactor.reading.values import quotient, to_coefficients, to_scalar

UNNAMED = "arr_0"  # numpy's name for an array that was saved without one
_FORMAT = 1


class _Kind(NamedTuple):
    needs: tuple[str, ...]
    allows: tuple[str, ...]
    build: Callable[[dict[str, Any], Form], Matrix]


def _of_factor(G: object, keys: dict[str, Any], form: Form) -> Matrix:
    return spectra.from_factor(G, cov=keys.get("cov"), form=form)


def _filter(b: object, a: object = 1) -> Rational:
    """b(1/z)/a(1/z)."""
    return quotient(to_coefficients(b, "b")[::-1], to_coefficients(a, "a")[::-1]).star()


_KINDS = (
    _Kind(("phi",), (), lambda k, _: to_matrix(k["phi"])),
    _Kind(("lags",), (), lambda k, _: spectra.from_lags(k["lags"])),
    _Kind(("factor",), ("cov",), lambda k, form: _of_factor(k["factor"], k, form)),
    _Kind(("filter",), ("cov",), lambda k, form: _of_factor(_filter(k["filter"]), k, form)),
    _Kind(("B",), ("A", "cov"), lambda k, form: _of_factor(_filter(k["B"], k.get("A", 1)), k, form)),
    _Kind(("num",), ("den", "cov"), lambda k, form: _of_factor(quotient(k["num"], k.get("den", 1)), k, form)),
    _Kind(("ar",), ("ma", "cov"), lambda k, _: spectra.from_arma(**k)),
    _Kind(("ma",), ("cov",), lambda k, _: spectra.from_arma(**k)),
    _Kind(("A", "B", "C"), ("D", "cov"), lambda k, form: spectra.from_state_space(**k, form=form)),
    _Kind(("A", "B", "Q", "R"), ("S",), lambda k, _: spectra.from_riccati(**k)),
)
_OPTIONS = ("poles", "zeros", "form")
_DATA = tuple(dict.fromkeys(key for kind in _KINDS for key in kind.needs + kind.allows))
_KNOWN = (*_DATA, *_OPTIONS, "dt", "Ts", "format")
_NOTES = ("source", "comment", "description", "name", "title", "expect", "$schema")
# Any of these beside "phi" marks a result, a test vector or a saved failure, which have keys of their own.
_RECORDS = ("w", "id", "replay")
# The usual names of a lone variable.
_ALONE = {"r": "lags", "acov": "lags", "acf": "lags", "h": "filter", "g": "factor"}
_HOW = (
    'give "phi"; "lags"; "factor"; "filter"; "b", "a"; "num", "den"; "ar", "ma", "cov"; '
    '"A", "B", "C", "D"; or "A", "B", "Q", "R", "S"'
)


def problem_keys(data: Mapping[Any, object], read_as: str | None, arrays: bool = False) -> dict[str, object]:
    """The data and the options in a file, under their own spelling. `arrays` is for .npy, .npz and .mat."""
    if "id" in data and isinstance(inner := data.get("problem"), Mapping):  # a test vector
        data = inner
    words = {str(key).strip().lower(): key for key in data}
    if read_as is not None:
        data = _renamed(data, read_as)
    elif "phi" in words and any(mark in words for mark in _RECORDS):
        data = _of_record(data, words)
    elif arrays and len(data) == 1:
        ((word, key),) = words.items()
        if word == UNNAMED:
            data = {"phi" if _is_matrix(data[key]) else "lags": data[key]}
        elif word in _ALONE:
            data = {_ALONE[word]: data[key]}
    try:
        keys = read_keys(data, _KNOWN, "the problem", _NOTES)
    except InputError as error:
        how = '. To say what a variable holds, pass --as lags=NAME (read_as="lags=NAME") or the like'
        raise InputError(f"{error}{how if arrays else ''}".replace("?.", "?")) from None
    if to_scalar(keys.pop("format", _FORMAT), "format") != _FORMAT:
        raise InputError(f'its "format" is not {_FORMAT}, so it needs a later release of spectralfactor')
    for name in ("dt", "Ts"):
        period = keys.pop(name, True)
        is_flag = isinstance(period, bool) or is_instance(period, "numpy", "bool_")
        if not (period if is_flag else to_scalar(period, name)):
            raise continuous_time(f"its {name} is 0")
    return keys


def spectrum_from_keys(keys: dict[str, object], form: Form) -> Matrix:
    for kind in _KINDS:
        if set(kind.needs) <= set(keys) <= {*kind.needs, *kind.allows}:
            return kind.build(keys, form)
    if not keys:
        raise InputError(f"the problem has no spectrum; {_HOW}")
    raise InputError(f"the keys {', '.join(map(shown, keys))} do not make one spectrum; {_HOW}")


def _is_matrix(array: Any) -> bool:
    """Whether a bare array is Phi itself. A row, a column or a stack of numbers holds lags."""
    shape = getattr(array, "shape", ())
    return not shape or array.dtype.kind == "U" or (len(shape) == 2 and min(shape) > 1)


def _of_record(data: Mapping[Any, object], words: Mapping[str, object]) -> dict[object, object]:
    """The problem in a record. A key that looks like a slip for a missing option is kept, to be refused."""
    missing = [option for option in _OPTIONS if option not in words]
    kept = {word for word in words if word in ("phi", "format", *_OPTIONS) or nearest(word, missing)}
    return {key: value for key, value in data.items() if str(key).strip().lower() in kept}


def _renamed(data: Mapping[Any, object], read_as: str) -> dict[object, object]:
    """The options, and the variables that KEY or KEY=NAME,KEY=NAME picks."""
    picked = {key: value for key, value in data.items() if str(key).lower() in _OPTIONS}
    others = [key for key in data if key not in picked]
    for part in read_as.split(","):
        key, _, name = (word.strip() for word in part.partition("="))
        found = others if not name and len(others) == 1 else [k for k in others if k == (name or key)]
        found = found or [k for k in others if str(k).lower() == (name or key).lower()]
        if len(found) != 1 or key in picked:
            raise InputError(
                f"{shown(part)} does not pick one variable; write KEY=NAME once for each key, "
                f"where NAME is one of {', '.join(map(shown, others[:40]))}"
            )
        picked[key] = data[found[0]]
    return picked
