"""What the commands write beside their results: messages, warnings, and one line of progress."""

from __future__ import annotations

import io
import shutil
import sys
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from spectralfactor.messages import escaped
from spectralfactor.progress import listening, report

_QUIET_SECONDS = 0.5
_CLEAR = "\r\x1b[K"


def tolerate_any_character() -> None:
    """A console that lacks a character gets its escape, and not an error."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def tell(message: str) -> None:
    """It may quote a file's name or contents, so nothing in it is left for the terminal to act on."""
    print("spectralfactor:", "\n".join(map(escaped, message.split("\n"))), file=sys.stderr)


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Warnings are told as messages, with no place in our source."""

    def show(message: Warning | str, *_: object, **__: object) -> None:
        report("")
        tell(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.showwarning = show
        yield


@contextmanager
def progress_line() -> Iterator[None]:
    """Show the stages of a block on standard error, if that is a terminal.

    The cursor is left at the start of the line, and an empty stage wipes it.
    """
    if not sys.stderr.isatty():
        yield
        return
    start, shown = time.monotonic(), False

    def show(stage: str) -> None:
        nonlocal shown
        elapsed = time.monotonic() - start
        if shown or (stage and elapsed > _QUIET_SECONDS):
            line = (
                f"[{elapsed:.0f} s] {escaped(stage)}"[: shutil.get_terminal_size().columns - 1]
                if stage
                else ""
            )
            print(f"{_CLEAR}{line}\r", end="", file=sys.stderr, flush=True)
            shown = bool(stage)

    try:
        with listening(show):
            yield
    finally:
        show("")
