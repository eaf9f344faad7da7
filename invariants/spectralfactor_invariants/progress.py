"""Long work says what it is doing. Nobody listens unless the command line asks to."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_LISTENER: ContextVar[Callable[[str], None] | None] = ContextVar("spectralfactor_progress", default=None)


def report(stage: str) -> None:
    """Tell the listener, if any, which stage has begun. An empty stage says that output comes next."""
    listener = _LISTENER.get()
    if listener is not None:
        listener(stage)


@contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    """Send the stages of a block to `listener`."""
    token = _LISTENER.set(listener)
    try:
        yield
    finally:
        _LISTENER.reset(token)
