"""An implementation under test, and our side of the protocol (version 1)."""

from __future__ import annotations

import json
import math
import shlex
from collections.abc import Iterable
from functools import partial
from itertools import count
from typing import Any, Self

from spectralfactor.crosscheck.running.adapters import ADAPTERS, Request, Solver
from spectralfactor.crosscheck.running.process import Child, NoReply, Server
from spectralfactor.crosscheck.running.worker import serve
from spectralfactor.crosscheck.vectors.flags import read_scope
from spectralfactor.errors import InputError, LimitError
from spectralfactor.progress import report
from spectralfactor.reading.files import parse_json

PROTOCOL = 1
TIMEOUT = 10.0
_LONG_SECONDS = 120.0


class Implementation:
    """A context manager. The child lives from one request to the next, and is replaced after a fault."""

    def __init__(
        self, name: str, program: list[str] | Server, scope: Iterable[str], timeout: float | None
    ) -> None:
        timeout = TIMEOUT if timeout is None else timeout
        if isinstance(timeout, bool) or not isinstance(timeout, int | float) or not 0 < timeout < math.inf:
            raise InputError(f"the timeout must be a positive number of seconds, not {timeout!r}")
        self.name, self.version, self.warning = printable(name), "", ""
        self.scope = read_scope(scope)
        self.timeout = timeout
        self._program = program
        self._child: Child | None = None
        self._numbers = count(1)

    @staticmethod
    def of_python(target: str | Solver, scope: Iterable[str], timeout: float | None) -> Implementation:
        """A callable, the name of an adapter, "module:function" or "file.py:function"."""
        if isinstance(target, str) and ":" not in target:
            if target.lower() not in ADAPTERS:
                known = ", ".join(ADAPTERS)
                raise InputError(
                    f"there is no implementation {target!r}; give module:function, or one of {known}"
                )
            target = target.lower()
        if target == "self" and timeout is None:  # exact arithmetic is slower, and speed is not on trial
            timeout = _LONG_SECONDS
        name = target if isinstance(target, str) else getattr(target, "__name__", type(target).__name__)
        return Implementation(name, partial(serve, target), scope, timeout)

    @staticmethod
    def of_command(command: str, scope: Iterable[str], timeout: float | None) -> Implementation:
        try:
            words = shlex.split(command)
        except ValueError as error:
            raise InputError(f"cannot split the command {command!r} into words: {error}") from None
        if not words:
            raise InputError("the command is empty")
        return Implementation(command, words, scope, timeout)

    def __enter__(self) -> Self:
        report(f"starting {self.name}")
        try:
            self._describe()
        except BaseException:
            self._stop()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()

    def _describe(self) -> None:
        try:
            description = self._start(describe=True)
        except NoReply as fault:
            if callable(self._program):
                raise InputError(f"cannot load {self.name}: {printable(fault)}") from None
            self.warning = f'It did not answer "describe", so it declares no scope: {printable(fault)}'
            self.warning += ". Each line needs an answer at once, flushed." * fault.timed_out
            self._stop()
            return
        if "unavailable" in description:
            raise InputError(f"cannot load {self.name}: {printable(description['unavailable'])}")
        self.scope = read_scope([*self.scope, *read_scope(description.get("scope", []))])
        self.name = printable(description.get("name", self.name))
        self.version = printable(description.get("version", ""))

    def _start(self, describe: bool) -> dict[str, Any]:
        """A Python function is always asked to describe itself, so that its imports are not timed."""
        self._child = Child(self._program)
        if callable(self._program):
            return self._ask(self._child, {"task": "describe"}, max(self.timeout, _LONG_SECONDS))
        return self._ask(self._child, {"task": "describe"}, self.timeout) if describe else {}

    def _stop(self) -> None:
        child, self._child = self._child, None
        if child is not None:
            child.close()

    def factor(self, request: Request) -> dict[str, Any]:
        """The reply, or `NoReply`. A command that exits with status 0 between requests is started again."""
        while True:
            fresh = self._child is None
            try:
                if self._child is None:
                    self._start(describe=False)
                return self._ask(self._child, {"task": "factor", **request}, self.timeout)  # type: ignore[arg-type]
            except NoReply as fault:
                self._stop()
                if fresh or not fault.clean:
                    raise

    def _ask(self, child: Child, request: Request, seconds: float) -> dict[str, Any]:
        number = next(self._numbers)
        line = child.ask(json.dumps({"protocol": PROTOCOL, "id": number, **request}).encode(), seconds)
        try:
            reply = parse_json(line.decode(errors="replace"))
        except LimitError as error:
            raise NoReply(f"garbled reply: {error}") from None
        except InputError:
            reply = None
        if not isinstance(reply, dict):
            raise NoReply(f"garbled reply: not a JSON object: {line[:80].decode(errors='replace')}")
        if reply.pop("id", number) != number:
            raise NoReply("garbled reply: it has the id of another request")
        return reply


def printable(value: object, length: int = 400) -> str:
    """An implementation's text on one line, with nothing in it that a terminal or an XML parser acts on."""
    text = str(value)
    text = text if len(text) <= length else text[:length] + "..."
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)
