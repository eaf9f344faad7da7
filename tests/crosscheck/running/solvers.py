"""Solvers with planted habits, for the tests of the harness."""

import shlex
import sys

import numpy as np
import scipy.linalg

from spectralfactor.crosscheck.running import peers
from spectralfactor.crosscheck.running.conform import run_vectors
from spectralfactor.crosscheck.running.implementation import Options, Running
from spectralfactor.testing import vectors

THREE = ["easy-1x1-degree-1", "easy-1x1-degree-2", "easy-1x1-degree-3"]
# The start of a command that knows the three factors. `answers()` yields each request with its right reply.
PRELUDE = """
import json, os, sys, time
TAPS = {1: [3], 2: [8, 3], 3: [7, -2, 1], 4: [16, -3, -1, 3]}
def say(reply): print(json.dumps(reply), flush=True)
def answers():
    for line in sys.stdin:
        request = json.loads(line)
        yield request, {"coefficients": TAPS[len(request["lags"])]} if "lags" in request else {}
"""


def good(request):
    return np.array(peers.scipy_lags(scipy.linalg, request)["coefficients"])


def verdicts(run):
    return [outcome.verdict for outcome in run.outcomes]


def command_line(script):
    return shlex.join([sys.executable, "-S", "-c", PRELUDE + script])


def command(script, ids=THREE, **options):
    solver = Running.of_command(command_line(script), Options(**{"timeout": 30} | options))
    return run_vectors(solver, lambda tasks: vectors(ids=ids, tasks=tasks), 1e-8)
