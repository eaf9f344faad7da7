"""A process that stands between us and a solver, and ends all that the solver started.

A signal handler of ours could not do that after SIGKILL. The keeper has a session of its own, so a signal
to our group misses it. It acts when the solver exits, when we tell it to, or when we are gone. On Linux it
adopts the solver's orphans, so it also finds those that left the solver's process group.
"""

from __future__ import annotations

import atexit
import ctypes
import os
import select
import signal
import sys
import traceback
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO, NoReturn, TypeAlias

Server: TypeAlias = Callable[[BinaryIO, BinaryIO], None]
Program: TypeAlias = Sequence[str] | Server
_SIGNALS = ("SIGHUP", "SIGINT", "SIGQUIT", "SIGTERM")
_SET_PDEATHSIG, _SET_CHILD_SUBREAPER = 1, 36
_TICK_MS = 20


def keep(program: Program, streams: Sequence[int], lifeline: int, news: int, parent: int) -> NoReturn:
    """In a forked process. `news` gets the solver's exit status, after the reason if it could not start."""
    try:
        os.setsid()
        _prctl(_SET_CHILD_SUBREAPER, 1)
        signal.signal(signal.SIGCHLD, signal.SIG_DFL)
        solver = os.fork()
        if solver == 0:
            os.close(lifeline)
            _run(program, streams, news)
        ended = []
        for name in _SIGNALS:
            signal.signal(getattr(signal, name), lambda number, _: ended.append(number))
        for fd in streams:
            os.close(fd)
        poll, reaped, status = select.poll(), 0, 0
        poll.register(lifeline, select.POLLIN)
        while not (reaped or ended or poll.poll(_TICK_MS) or os.getppid() != parent):
            reaped, status = os.waitpid(solver, os.WNOHANG)
        if not reaped:
            os.kill(solver, signal.SIGKILL)
            status = os.waitpid(solver, 0)[1]
        with suppress(OSError):
            os.killpg(solver, signal.SIGKILL)
        while [pid for pid in _children() if _ended(pid)]:  # each death may leave us more orphans
            pass
        os.write(news, b"%d" % os.waitstatus_to_exitcode(status))
    finally:
        os._exit(0)


def _run(program: Program, streams: Sequence[int], news: int) -> NoReturn:
    """Become the solver. Whatever a Python function prints, from Python or from C, goes to its log."""
    import fcntl

    status = 1
    try:
        # Above 2, in case one of our own standard streams was closed and a pipe took its number.
        requests, replies, log = streams = [fcntl.fcntl(fd, fcntl.F_DUPFD_CLOEXEC, 3) for fd in streams]
        os.setpgid(0, 0)
        _prctl(_SET_PDEATHSIG, signal.SIGKILL)
        if callable(program):
            os.close(news)
            for target, fd in enumerate((os.open(os.devnull, os.O_RDONLY), log, log)):
                os.dup2(fd, target)
            sys.stdout = sys.stderr = open(2, "w", buffering=1, errors="replace", closefd=False)  # noqa: SIM115
            atexit._clear()  # the solver's own clean-up is run, and not its parent's
            program(os.fdopen(requests, "rb"), os.fdopen(replies, "wb"))
            atexit._run_exitfuncs()
            status = 0
        else:
            for target, fd in enumerate(streams):
                os.dup2(fd, target)
            signal.signal(signal.SIGPIPE, signal.SIG_DFL)
            try:
                os.execvp(program[0], list(program))
            except (OSError, ValueError) as error:
                os.write(news, f"cannot run {program[0]!a}: {getattr(error, 'strerror', error)}\n".encode())
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(status)


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0)))


def _children() -> list[int]:
    found = []
    for path in Path("/proc").glob("[0-9]*"):
        with suppress(OSError, IndexError):
            if int((path / "stat").read_bytes().rpartition(b")")[2].split()[1]) == os.getpid():
                found.append(int(path.name))
    return found


def _ended(child: int) -> bool:
    with suppress(OSError):
        os.kill(child, signal.SIGKILL)
        return bool(os.waitpid(child, 0))
    return False
