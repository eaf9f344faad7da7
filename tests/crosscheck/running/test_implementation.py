"""The protocol, with solvers as they really are."""

import json
from xml.etree import ElementTree

import pytest

import spectralfactor as sf
from spectralfactor.crosscheck.running.conform import run_vectors
from spectralfactor.crosscheck.running.implementation import Options, Running
from spectralfactor.testing import vectors
from spectralfactor_invariants.limits import applied
from tests.crosscheck.running.solvers import THREE, command, verdicts

LOOP = "for request, reply in answers():\n    {}"
WITH_ID = '{"id": request["id"], **reply}'


@pytest.mark.parametrize(
    ("script", "named"),
    [
        (LOOP.format("say(reply)"), ""),
        (
            "print('Welcome {to} it\\n\\n{c} 2026\\n[1, 2]')\n" + LOOP.format("say(reply)"),
            "no reply: Welcome",
        ),
        (LOOP.format("print('iteration 1 of', {'n': 2}); say(reply)"), "no reply: iteration 1"),
        (LOOP.format("print('got', json.dumps(request)); say(reply)"), "no reply: got"),
        (LOOP.format(f"print('>> ', end=''); say({WITH_ID})"), ""),
        (LOOP.format("print('\\ufeff' + json.dumps(reply), end='\\r\\n', flush=True)"), ""),
        (LOOP.format("say(reply | {'seconds': 1, 'X': 2})"), "keys of a reply: seconds, X"),
        (LOOP.format("say(request | reply)"), ""),
        (LOOP.format("say(reply | {'refused': None, 'crashed': False, 'warning': [], 'id': None})"), ""),
        (LOOP.format("say(reply | {'refused': '', 'id': float(request['id'])})"), ""),
        (LOOP.format(f"say({WITH_ID}); time.sleep(0.1); say({WITH_ID})"), "repeated reply"),
        (LOOP.format("say(reply); say(reply)"), "repeated reply"),
        (LOOP.format("say(reply); time.sleep(0.2); say(reply)"), "repeated reply"),
        ("say(next(answers())[1])", ""),
        ("print('Hello')\n" + LOOP.format("request['lags']; say(reply)"), 'did not answer "describe"'),
    ],
)
def test_habits_are_tolerated_and_named(script, named):
    run = command(script)
    assert verdicts(run) == ["right"] * 3, run
    assert named in run.warning and bool(named) == bool(run.warning)


def test_the_same_reply_twice_may_be_meant():
    run = command(LOOP.format("say({'refused': 'no'})"))
    assert verdicts(run) == ["refused"] * 3 and not run.warning


def test_a_slow_start_has_its_own_limit_after_a_crash_too():
    script = "time.sleep(1.5)\n" + LOOP.format("assert len(request.get('lags', '')) != 3; say(reply)")
    assert verdicts(command(script, timeout=1)) == ["right", "crashed", "right"]
    assert "--startup-timeout" in command(script, ids=THREE[0], startup_timeout=0.2).warning


@pytest.mark.parametrize(
    ("script", "words"),
    [
        ("sys.exit('broken')", "status 1 and no reply; its standard error ends: broken"),
        ("print('hello')", "not a JSON object: hello"),
        (LOOP.format("print(json.dumps(reply, indent=1), flush=True)"), "one JSON object on one line"),
        (LOOP.format("print('{\"W\":' + '[' * 10**5 if reply else {}, flush=True)"), "depth of brackets"),
        (LOOP.format("say({'id': 0})"), "id of another request"),
        (LOOP.format("say(request)"), "no factor"),
        (LOOP.format("say({'coeffs': [1], 'refused': None})"), "no factor, only the keys coeffs"),
        (LOOP.format("say({'W': 'z^1000000000'})"), "past the limit degree"),
        ("while True: sys.stdout.write('x' * 4096)", "flooded"),
        ("while True: sys.stdout.write('x' * 4096 + '\\n')", "flooded"),
    ],
)
def test_a_garbled_reply_is_recorded(script, words):
    with applied(sf.Limits(file_bytes=2**18)):
        run = command(script, ids=THREE[:2])
    assert verdicts(run) == ["crashed"] * 2 and words in run.outcomes[1].detail


def test_a_command_that_never_answers_times_out():
    run = command("while True: sys.stderr.write('x' * 4096)", timeout=0.1, startup_timeout=0.1)
    assert verdicts(run) == ["timed_out"] * 3 and "declares no scope" in str(run)


def test_a_command_that_speaks_no_json_is_not_waited_for_every_time():
    solver = Running.of_command(
        "sh -c 'while read x; do echo hello; done'", Options(timeout=1, startup_timeout=0.1)
    )
    run = run_vectors(solver, lambda _: vectors(ids="easy-1x1-degree-[1-5]"), 1e-8)
    assert (
        verdicts(run) == ["timed_out"] * 3 + ["crashed"] * 2
        and "JSON object: hello" in run.outcomes[4].detail
    )


def test_text_from_an_implementation_stays_text(tmp_path):
    text = "</failure>&]]>\x1b[2J\x00\ud800\nnext"
    script = "print('\\x1b[2J')\n" + LOOP.format(f"say({{'refused': {text!a}, 'name': {text!a}}})")
    run = command(script, transcript=tmp_path / "log")
    suite = ElementTree.fromstring(run.to_junit().encode())[0]
    shown = r"</failure>&]]>\x1b[2J\x00\ud800\nnext"
    assert (suite.get("name"), suite.get("tests"), suite.get("failures")) == (shown, "3", "3")
    assert suite[0][0].tag == "failure" and suite[0][0].text.endswith(shown)
    assert shown in str(run) and "\x1b" not in str(run) + (tmp_path / "log").read_text()
    assert json.loads(json.dumps(run.to_json()))["by_flag"]["easy"]["refused"] == 3


def test_the_transcript_has_both_sides_and_the_verdict(tmp_path):
    script = LOOP.format("say(reply)") + "\nprint('bye', file=sys.stderr)"
    command(script, ids=THREE[0], transcript=tmp_path / "log")
    lines = (tmp_path / "log").read_text().splitlines()
    assert "".join(line[0] for line in lines[:7]) == "><#><#!"
    assert json.loads(lines[3][2:])["lags"] == [[[73]], [[24]]] and lines[4] == '< {"coefficients": [8, 3]}'
    assert lines[5].startswith("# easy-1x1-degree-1: right") and lines[6] == "! bye"


def test_only_declared_tasks_reach_a_solver():
    ids = ["easy-constant-1", "continuous-easy-constant", "?are-easy-1x1"]

    def reached(declared, **options):
        run = command(
            LOOP.format(f"say({{'tasks': {declared}, 'refused': request['task']}})"), ids, **options
        )
        return [outcome.detail for outcome in run.outcomes]

    assert reached(None) == ["factor"]
    assert reached(["riccati", "continuous_factor"]) == ["continuous_factor", "riccati"]
    assert reached(["all"], tasks="continuous-riccati") == ["continuous_riccati"]
    with pytest.raises(sf.InputError, match="does not do the task riccati"):
        reached(["factor"], tasks=["riccati"])
