"""A test vector, and the file of them that ships with the package (format 1)."""

from __future__ import annotations

import json
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from importlib.resources import files
from typing import Any

from spectralfactor.crosscheck.vectors.doubles import doubles
from spectralfactor.crosscheck.vectors.flags import FLAGS, flags_of, in_scope, read_scope, read_words
from spectralfactor.errors import NotPositiveSemidefiniteError
from spectralfactor.lemmas.spectrum import analyse
from spectralfactor.problems.problem import Problem

FORMAT = 1
DIGITS = 50


@dataclass(frozen=True, kw_only=True)
class Vector:
    """One entry of the file. `expected` holds "rank", "mcmillan_degree" and "W", or else "error"."""

    id: str
    flags: tuple[str, ...]
    comment: str = field(default="", repr=False)
    source: str = field(default="", repr=False)
    problem: dict[str, Any] = field(repr=False)
    doubles: dict[str, Any] = field(repr=False)
    expected: dict[str, Any] = field(repr=False)

    def __str__(self) -> str:
        return self.id

    @property
    def request(self) -> dict[str, Any]:
        """What an implementation is given: the problem and its doubles, in a new dict."""
        arrays = {key: self.doubles[key] for key in ("lags", "denominator_lags")}
        return deepcopy({**self.problem, **arrays, "doubles_exact": self.doubles["exact"]})


def vectors(*, scope: Iterable[str] = (), flags: Iterable[str] = (), ids: Iterable[str] = ()) -> list[Vector]:
    """The shipped vectors that are in `scope`, have all of `flags`, and match one of the patterns `ids`."""
    words, wanted = read_scope(scope), set(read_words(flags, FLAGS, "flag"))
    patterns = [ids] if isinstance(ids, str) else list(ids) or ["*"]
    return [
        Vector(**{**entry, "flags": tuple(entry["flags"])})
        for entry in json.loads(shipped("vectors.json"))["vectors"]
        if in_scope(entry["flags"], words)
        and wanted <= set(entry["flags"])
        and any(fnmatchcase(entry["id"], pattern) for pattern in patterns)
    ]


def shipped(name: str) -> str:
    return files("spectralfactor.crosscheck.vectors").joinpath(name).read_text(encoding="utf-8")


def unsolved(problem: Problem, name: str) -> Vector:
    """A vector for any para-Hermitian Phi. Its factor is left to be found when it is needed."""
    try:
        spectrum, expected = analyse(problem.on_circle), {}
    except NotPositiveSemidefiniteError as error:
        spectrum, expected = None, {"error": error.kind}
    arrays = doubles(problem.on_circle)
    flags = flags_of(problem, spectrum, len(arrays["lags"]) - 1, arrays["exact"])
    return Vector(
        id=name,
        flags=read_words(flags, FLAGS, "flag"),
        problem=problem_json(problem),
        doubles=arrays,
        expected=expected,
    )


def problem_json(problem: Problem) -> dict[str, Any]:
    whole = problem.to_json()
    return {key: whole[key] for key in ("phi", "poles", "zeros", "form")}
