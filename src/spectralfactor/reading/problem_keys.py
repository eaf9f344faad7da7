"""The keys of a problem file, and the spectrum that each set of them stands for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from spectralfactor.algebra.cayley import Time
from spectralfactor.algebra.continuous import ContinuousMatrix, in_time
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.scalars import is_instance
from spectralfactor.errors import InputError
from spectralfactor.messages import nearest, shown
from spectralfactor.problems.problem import Form
from spectralfactor.reading import spectra
from spectralfactor.reading.filters import in_delays
from spectralfactor.reading.keys import read_keys
from spectralfactor.reading.matrices import read_matrix
from spectralfactor.reading.options import read_time
from spectralfactor.reading.values import quotient, to_scalar
from spectralfactor.reading.variable import Variable

UNNAMED = "arr_0"  # numpy's name for an array that was saved without one
_FORMATS = (1, 2)


class _Kind(NamedTuple):
    """`build` takes the keys, the form and the kind of time."""

    needs: tuple[str, ...]
    allows: tuple[str, ...]
    build: Callable[[dict[str, Any], Form, Time | None], Matrix | ContinuousMatrix]
    is_discrete: bool = False


def _of_scalar(G: Rational, keys: dict[str, Any], time: Time | None) -> Any:
    return spectra.from_factor(in_time(Matrix.of([[G]]), time), cov=keys.get("cov"))


def _of_filter(keys: dict[str, Any], _: Form, time: Time | None) -> Any:
    """As in scipy.signal, an analog filter has descending powers of s."""
    b, a = keys["B"], keys.get("A", 1)
    return _of_scalar(quotient(b, a) if time == "continuous" else in_delays(b, a), keys, time)


_KINDS = (
    _Kind(("phi",), (), lambda k, _, time: read_matrix(k["phi"], "phi", time)),
    _Kind(("lags",), (), lambda k, *_: spectra.from_lags(**k), True),
    _Kind(
        ("factor",),
        ("cov",),
        lambda k, form, time: spectra.from_factor(k["factor"], cov=k.get("cov"), form=form, time=time),
    ),
    _Kind(("filter",), ("cov",), lambda k, *_: _of_scalar(in_delays(k["filter"]), k, None), True),
    _Kind(("sos",), ("cov",), lambda k, *_: spectra.from_sos(**k), True),
    _Kind(("B",), ("A", "cov"), _of_filter),
    _Kind(
        ("num",), ("den", "cov"), lambda k, _, time: _of_scalar(quotient(k["num"], k.get("den", 1)), k, time)
    ),
    _Kind(("ar",), ("ma", "cov"), lambda k, *_: spectra.from_arma(**k), True),
    _Kind(("ma",), ("cov",), lambda k, *_: spectra.from_arma(**k), True),
    _Kind(
        ("A", "B", "C"),
        ("D", "cov"),
        lambda k, form, time: spectra.from_state_space(**k, form=form, time=time),
    ),
    _Kind(("A", "B", "Q", "R"), ("S",), lambda k, _, time: spectra.from_riccati(**k, time=time)),
)
_OPTIONS = ("poles", "zeros", "form")
_TIME = ("time", "dt", "ts")
_DATA = tuple(dict.fromkeys(key for kind in _KINDS for key in kind.needs + kind.allows))
_KNOWN = (*_DATA, *_OPTIONS, "time", "dt", "Ts", "format")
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
    if to_scalar(keys.pop("format", 1), "format") not in _FORMATS:
        raise InputError('its "format" is not 1 or 2, so it needs a later release of spectralfactor')
    return keys


def stated_time(keys: dict[str, object], time: object = None) -> Time | None:
    """The kind of time that `time` and the keys "time", "dt" and "Ts" agree on. Those keys are removed."""
    variable = Variable(read_time(time))
    if "time" in keys and (kind := read_time(keys.pop("time"))):
        variable.meet(kind, f'its "time" is "{kind}"')
    for name in ("dt", "Ts"):
        if name in keys:
            period = keys.pop(name)
            is_flag = isinstance(period, bool) or is_instance(period, "numpy", "bool_")
            if period if is_flag else to_scalar(period, name):
                variable.meet("discrete", f"its {name} is not 0")
            else:
                variable.meet("continuous", f"its {name} is 0")
    return variable.time


def spectrum_from_keys(keys: dict[str, object], form: Form, time: Time | None) -> Matrix | ContinuousMatrix:
    for kind in _KINDS:
        if set(kind.needs) <= set(keys) <= {*kind.needs, *kind.allows}:
            if kind.is_discrete and time == "continuous":
                raise InputError(
                    f'"{kind.needs[0]}" is for discrete time; in continuous time give "phi", "factor", '
                    '"num" and "den", or a state-space model'
                )
            return kind.build(keys, form, time)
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
    kept = {word for word in words if word in ("phi", "format", *_OPTIONS, *_TIME) or nearest(word, missing)}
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
