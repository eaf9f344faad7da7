import os
import signal
import sys
import time
from dataclasses import replace

import numpy as np
import pytest
import scipy.linalg

import spectralfactor as sf
from spectralfactor.crosscheck.running import peers, trial
from spectralfactor.crosscheck.running.conform import run_vectors
from spectralfactor.crosscheck.running.implementation import Options, Running
from spectralfactor.crosscheck.vectors.vector import unsolved
from spectralfactor.reading.problem import as_problem
from spectralfactor.testing import conform, vectors
from tests.crosscheck.running.solvers import THREE, good, verdicts


def test_we_pass_every_vector():
    run = conform("self")
    assert run.ok and run.counts()["right"] == len(vectors())


@pytest.mark.parametrize("task", ["continuous_factor", "riccati", "continuous_riccati"])
def test_we_pass_the_other_tasks(task):
    run = conform("self", tasks=task)
    assert run.ok and run.counts()["right"] == len(vectors(tasks=task)) >= 60, run


def test_a_run_on_ourselves_notices_a_spoilt_vector():
    (vector,) = vectors(ids="darex-1.3")
    spoilt = replace(vector, expected={"W": [[{"num": ["2.288", "0.874"], "den": ["1", "0"]}]]})
    assert verdicts(run_vectors(Running.of_python("self", Options()), lambda _: [spoilt], 1e-8)) == [
        "inaccurate"
    ]


@pytest.mark.parametrize(
    ("change", "verdict", "kind"),
    [
        (lambda W: W, "right", None),
        (lambda W: W.astype(np.float32), "inaccurate", "residual"),
        (lambda W: W.swapaxes(1, 2), "silently_wrong", "other_form"),
        (lambda W: W[::-1], "silently_wrong", "reversed_coefficients"),
        (lambda W: 2 * W, "silently_wrong", "scale"),
        (lambda W: [0 * W[0], *W], "silently_wrong", "delay"),
        (lambda W: W[:, :1], "silently_wrong", "wrong_shape"),
        (lambda W: W * np.nan, "crashed", None),
        (lambda W: None, "crashed", None),
    ],
)
def test_broken_solvers_are_caught_and_diagnosed(change, verdict, kind):
    run = conform(lambda request: change(good(request)), ids="easy-2x2-degree-[12]")
    assert verdicts(run) == [verdict] * 2 and run.ok == (verdict == "right")
    assert [outcome.diagnoses for outcome in run.outcomes] == [(kind,) if kind else ()] * 2


def refuse():
    raise ValueError("no")


@pytest.mark.parametrize(
    ("fault", "verdict", "words"),
    [
        (refuse, "refused", "ValueError: no"),
        (lambda: 1 / 0, "crashed", "ZeroDivisionError"),
        (lambda: sys.exit(0), "crashed", "SystemExit"),
        (lambda: os._exit(0), "crashed", "exited with status 0"),
        (lambda: os.kill(os.getpid(), signal.SIGSEGV), "crashed", "killed by signal 11"),
        (lambda: time.sleep(600), "timed_out", "no reply in 2 s"),
    ],
)
def test_the_run_goes_on_after_a_fault(fault, verdict, words, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # for a core file
    run = conform(
        lambda request: fault() if len(request["lags"]) == 3 else good(request), ids=THREE, timeout=2
    )
    assert verdicts(run) == ["right", verdict, "right"] and words in run.failures[0].detail


def test_what_a_solver_prints_goes_nowhere(capfd):
    def noisy(request):
        print("x" * 10**6)
        os.write(1, b"from C\n")
        return good(request)

    assert conform(noisy, ids=THREE).ok and capfd.readouterr() == ("", "")


def test_scope_and_invalid_input():
    def solver(request):
        return [[1]] if len(request["lags"]) == 1 else refuse()

    solver.scope = ["scalar"]
    run = conform(
        solver, scope=["polynomial"], ids=["invalid-negative-*", "invalid-rational", "invalid-skew"]
    )
    assert verdicts(run) == ["silently_wrong", "right", "skipped", "skipped"]
    with pytest.raises(sf.InputError, match="nothing that was asked for is in the scope"):
        conform(solver, flags=["matrix"])
    with pytest.raises(sf.InputError, match="no vector matches"):
        conform(solver, ids=["none"])


def sampled(request, grid):
    W = good(request)
    return np.tensordot(np.exp(-1j * np.outer(grid, range(len(W)))), W, 1)


def test_the_judge_sets_the_frequencies():
    assert conform(lambda request: {"values": sampled(request, request["frequencies"])}, ids="easy-2x2-*").ok
    run = conform(lambda request: {"frequencies": [0], "values": sampled(request, [0])}, ids=THREE)
    assert verdicts(run) == ["undecided"] * 3 and not run.ok
    assert str(run).endswith("0 of 3 right") and 'errors="3"' in run.to_junit()


def test_a_wrong_answer_with_a_warning_is_not_silent():
    def solver(request):
        return {
            "coefficients": good(request) * (len(request["lags"]) - 1),
            "warning": "Hm.",
            "steps": object(),
        }

    run = conform(solver, ids=THREE[:2])
    assert (
        verdicts(run) == ["right", "warned"]
        and "It warned: Hm." in run.failures[0].detail
        and "steps" in run.warning
    )


@pytest.mark.parametrize(
    "reply",
    [
        {"b": [8, 3], "a": [1]},
        {"Num": [8, 3], "Den": [1, 0]},
        {"sos": [[8, 3, 0, 1, 0, 0]]},
        {"z": [-0.375], "p": [0], "k": 8},
    ],
)
def test_each_shape_is_found_among_other_keys(reply):
    assert conform(lambda request: request | reply | {"steps": 3}, ids=THREE[0]).ok


def test_what_doubles_cannot_answer_is_skipped_for_a_solver_in_doubles(monkeypatch):
    def run(scope):
        found = [unsolved(as_problem(phi), phi) for phi in ("4", "9")]
        return run_vectors(Running.of_python(lambda _: [[2]], Options(scope=scope)), lambda _: found, 1e-8)

    assert verdicts(run("doubles")) == ["right", "silently_wrong"]
    monkeypatch.setattr(trial, "doubles_can_pass", lambda _: False)
    assert verdicts(run(())) == ["right", "silently_wrong"]
    assert run("doubles").counts("beyond_doubles")["skipped"] == 1


def riccati(request):
    return peers.scipy_riccati(scipy.linalg, request)["X"]


def test_a_state_space_solver_needs_no_glue():
    ids = ["arma-*", "circle-pole-matrix-1", "easy-constant-2", "continuous-easy-matrix", "*spectralfact"]
    assert conform(lambda request: {"X": riccati(request)}, ids=ids, tasks="all").counts()["right"] == 8
    assert verdicts(conform(lambda request: {"X": -99 * np.eye(len(request["A"]))}, ids="arma-1-1")) == [
        "silently_wrong"
    ]


@pytest.mark.parametrize(
    ("solver", "name", "verdict"),
    [
        (riccati, "?are-easy-cross-term-3x2", "right"),
        (lambda request: riccati(request) * (1 + 1e-6), "?are-easy-3x2", "inaccurate"),
        (
            lambda request: riccati(request | {"S": np.zeros((3, 2))}),
            "?are-easy-cross-term-3x2",
            "silently_wrong",
        ),
        (lambda _: {"X": 0}, "?are-hidden-from-q-scalar", "silently_wrong"),
        (lambda _: np.eye(2), "?are-invalid-unreached-unstable", "silently_wrong"),
        (lambda _: refuse(), "?are-invalid-unreached-unstable", "right"),
        (lambda _: {"K": 1}, "?are-easy-1x1", "crashed"),
    ],
)
def test_riccati_solvers_are_graded(solver, name, verdict):
    assert verdicts(conform(solver, ids=name, tasks="all")) == [verdict] * 2


def test_a_result_comes_back_with_all_its_digits():
    assert conform(
        lambda request: sf.factorize(request["phi"]), ids=["ghm", "rank-0-of-2"], tolerance=1e-40
    ).ok
