"""A solver's process: lines go in, and lines come out, within a time limit."""

from __future__ import annotations

import os
import select
import signal
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress

from spectralfactor.crosscheck.running.keeper import Program, keep
from spectralfactor.errors import InputError
from spectralfactor_invariants.limits import current_limits

_TAIL, _CHUNK = 2000, 2**16


class NoReply(Exception):
    """The solver gave no usable reply. `clean` says that it exited with status 0."""

    def __init__(self, message: str, *, timed_out: bool = False, clean: bool = False) -> None:
        super().__init__(message)
        self.timed_out = timed_out
        self.clean = clean


class Child:
    """A command, never run by a shell, or a Python function that serves two streams in a forked process.

    `log` is given all that passes, marked ">" if sent, "<" from standard output and "!" from standard error.
    """

    def __init__(self, program: Program, log: Callable[[str, bytes], None]) -> None:
        if not hasattr(os, "fork"):
            raise InputError("running another implementation needs Linux, macOS or another POSIX system")
        (stdin, self._in), (self._out, stdout), (self._err, stderr) = os.pipe(), os.pipe(), os.pipe()
        (lifeline, self._lifeline), (self._news, news) = os.pipe(), os.pipe()
        self._ours = [self._in, self._out, self._err, self._lifeline, self._news]
        self._log, self._unsent, self._unread, self._tail = log, b"", bytearray(), b""
        self._ending, self._gone = b"", False
        parent = os.getpid()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # about the idle threads of a BLAS
            self._keeper = os.fork()
        for fd in (stdin, stdout, stderr, lifeline, news) if self._keeper else self._ours:
            os.close(fd)
        if not self._keeper:
            keep(program, (stdin, stdout, stderr), lifeline, news, parent)
        os.set_blocking(self._in, False)
        self._poll = select.poll()
        for fd in (self._out, self._err, self._news):
            self._poll.register(fd, select.POLLIN)

    def send(self, line: bytes) -> None:
        """The line goes out while `lines` waits, so a solver that does not read cannot block us."""
        self._log(">", line)
        self._unsent += line + b"\n"
        self._tail = b""
        self._poll.register(self._in, select.POLLOUT)

    def lines(self, seconds: float) -> Iterator[bytes]:
        """What it prints until the time is up. Raises `NoReply` if it exits or floods its output."""
        deadline, limit, received, late = time.monotonic() + seconds, current_limits().file_bytes, 0, False
        while True:
            while (end := self._unread.find(b"\n")) >= 0:
                line = bytes(self._unread[:end]).strip()
                del self._unread[: end + 1]
                if line:
                    self._log("<", line)
                    yield line
            if late:
                return
            left = deadline - time.monotonic()
            late, ready = left <= 0, self._poll.poll(0 if self._gone else 1000 * min(max(left, 0), 60))
            received += sum(self._serve(fd) for fd, _ in ready)
            if received > limit:
                raise NoReply(f"flooded its output: more than {limit} bytes and no reply")
            if self._gone and not ready:
                if not self._unread:
                    raise self._exit()
                self._unread += b"\n"

    def _serve(self, fd: int) -> int:
        """Move what is ready on one pipe, and count the bytes of standard output."""
        if fd == self._in:
            try:
                chunk = self._unsent = self._unsent[os.write(fd, self._unsent) :]
            except BlockingIOError:
                return 0
            except BrokenPipeError:
                chunk = self._unsent = b""
        else:
            chunk = os.read(fd, _CHUNK)
        if not chunk:
            self._poll.unregister(fd)
        if fd == self._out:
            self._unread += chunk
        elif fd == self._err:
            self._log("!", chunk)
            self._tail = (self._tail + chunk)[-_TAIL:]
        elif fd == self._news:
            self._ending, self._gone = self._ending + chunk, not chunk
        return len(chunk) * (fd == self._out)

    def _exit(self) -> Exception:
        reason, _, number = self._ending.decode().rpartition("\n")
        status = int(number or -signal.SIGKILL)
        if reason:
            return InputError(reason)
        if status == -signal.SIGPROF:
            return NoReply("it used up its processor time", timed_out=True)
        message = f"exited with status {status} and no reply"
        if status < 0:
            message = f"killed by signal {-status} ({signal.strsignal(-status)})"
        if tail := " ".join(self._tail.decode(errors="replace").split()):
            message += f"; its standard error ends: {tail[-200:]}"
        return NoReply(message, clean=status == 0)

    def close(self, grace: float = 0) -> None:
        """Close its input, give it `grace` seconds to exit, and then end it with all that it started."""
        try:
            with suppress(KeyError):
                self._poll.unregister(self._in)
            os.close(self._in)
            with suppress(NoReply, InputError):
                for _ in self.lines(grace):
                    pass
        finally:
            with suppress(OSError):  # another fork of ours may hold the lifeline, so closing it is not enough
                os.write(self._lifeline, b".")
            with suppress(ChildProcessError):
                os.waitpid(self._keeper, 0)
            for fd in self._ours[1:]:
                os.close(fd)
