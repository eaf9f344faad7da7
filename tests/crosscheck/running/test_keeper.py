"""No process outlives a run. Each that a test starts holds a pipe open, which so tells when all are gone."""

import atexit
import os
import select
import signal
import subprocess
import sys

import pytest

from spectralfactor.testing import conform
from tests.crosscheck.running.solvers import THREE, command, command_line, good, verdicts

# A child in the solver's group, and an orphaned grandchild in a session of its own. All ignore SIGTERM.
FAMILY = """
import signal
signal.signal(signal.SIGTERM, signal.SIG_IGN)
held = os.open({!r}, os.O_WRONLY)
if not os.fork():
    if not os.fork() and sys.platform == "linux":
        os.setsid()
        os.fork() and os._exit(0)
        os.write(held, b".")
    time.sleep(100)
    os._exit(0)
time.sleep(0.2)
"""


@pytest.fixture
def pipe(tmp_path):
    os.mkfifo(tmp_path / "fifo")
    reader = os.open(tmp_path / "fifo", os.O_RDONLY | os.O_NONBLOCK)

    def read():
        assert select.select([reader], [], [], 60)[0], "a process still holds the pipe"
        return os.read(reader, 1)

    yield FAMILY.format(str(tmp_path / "fifo")), read
    os.close(reader)


pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets us adopt orphans")


@pytest.mark.parametrize(
    ("rest", "verdict"),
    [
        ("for _, reply in answers(): say(reply)", "right"),
        ("for _, reply in answers(): os._exit(1) if reply else say(reply)", "crashed"),
        ("for _, reply in answers(): time.sleep(100) if reply else say(reply)", "timed_out"),
    ],
)
def test_nothing_is_left_after_a_run(rest, verdict, pipe):
    family, read = pipe
    assert verdicts(command(family + rest, THREE[0], timeout=1 if verdict == "timed_out" else 30)) == [
        verdict
    ]
    assert (read(), read()) == (b".", b"")


@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP", "SIGINT", "SIGKILL"])
def test_nothing_is_left_after_a_signal(name, pipe):
    family, read = pipe
    words = [
        sys.executable,
        "-m",
        "spectralfactor",
        "conform",
        "--command",
        command_line(family + "time.sleep(100)"),
    ]
    ours = subprocess.Popen(
        words,
        start_new_session=True,
        stderr=subprocess.DEVNULL,
        preexec_fn=lambda: [signal.signal(x, signal.SIG_DFL) for x in (signal.SIGHUP, signal.SIGINT)],
    )
    try:
        assert read() == b"."
        os.killpg(ours.pid, getattr(signal, name))
        assert read() == b""
    finally:
        ours.kill()
        ours.wait()


def test_input_is_closed_first_so_that_a_solver_can_clean_up(tmp_path):
    command(f"for _, reply in answers(): say(reply)\ntime.sleep(0.3); open({str(tmp_path / 'a')!r}, 'w')")

    def solver(request):
        atexit.register((tmp_path / "b").touch)
        return good(request)

    assert conform(solver, ids=THREE[0]).ok and sorted(os.listdir(tmp_path)) == ["a", "b"]
