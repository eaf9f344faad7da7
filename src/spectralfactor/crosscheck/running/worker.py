"""The protocol, spoken on behalf of a Python function. This runs in the forked child."""

from __future__ import annotations

import faulthandler
import json
import os
import runpy
import sys
from functools import partial, reduce
from importlib import import_module
from importlib.metadata import version
from typing import BinaryIO

from spectralfactor.crosscheck.judge.reading import candidate_json
from spectralfactor.crosscheck.running.adapters import ADAPTERS, Request, Solver
from spectralfactor.errors import LimitError, SpectralFactorError
from spectralfactor.extras import require
from spectralfactor.progress import listening


def serve(target: str | Solver, requests: BinaryIO, replies: BinaryIO) -> None:
    """The first request is always "describe", and it is answered once the target has been imported."""

    def send(reply: dict[str, object]) -> None:
        replies.write(json.dumps(reply).encode() + b"\n")
        replies.flush()

    faulthandler.disable()
    requests.readline()
    try:
        solver, description = _load(target)
    except (Exception, SystemExit) as error:
        send({"unavailable": str(error) if isinstance(error, SpectralFactorError) else _named(error)})
        return
    send(description)
    with listening(lambda _: None):
        for line in requests:
            send(_answer(solver, json.loads(line)))


def _load(target: str | Solver) -> tuple[Solver, dict[str, object]]:
    if isinstance(target, str) and target in ADAPTERS:
        adapter = ADAPTERS[target]
        solver: Solver = partial(adapter.solve, require(adapter.module, adapter.extra))
        return solver, {"version": f"{adapter.package} {version(adapter.package)}", "scope": adapter.scope}
    solver = _imported(target) if isinstance(target, str) else target
    if not callable(solver):
        raise TypeError("it is not callable")
    scope = getattr(solver, "scope", ())
    return solver, {"scope": scope if isinstance(scope, str) else list(map(str, scope))}


def _imported(name: str) -> Solver:
    """module:function, or file.py:function."""
    place, _, path = name.rpartition(":")
    first, *rest = path.split(".")
    sys.path.insert(0, os.path.abspath(os.path.dirname(place)))
    found = runpy.run_path(place)[first] if place.endswith(".py") else getattr(import_module(place), first)
    solver: Solver = reduce(getattr, rest, found)
    return solver


def _answer(solver: Solver, request: Request) -> dict[str, object]:
    width = len(request["phi"])
    try:
        answer = solver(request)
    except (ValueError, NotImplementedError, LimitError) as error:
        return {"refused": _named(error)}
    except (Exception, SystemExit) as error:
        return {"crashed": _named(error)}
    try:
        return candidate_json(answer, width)
    except SpectralFactorError as error:
        return {"crashed": f"garbled reply: {error}"}


def _named(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}"
