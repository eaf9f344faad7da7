"""The command check."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from spectralfactor.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
PHI = "5 + 2*z + 2/z"
EQUATION = {"A": [[1, 1], [0, 1]], "B": [[0], [1]], "Q": [["4/3", 0], [0, 0]], "R": 4}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    return lambda *words: (main(words), *capsys.readouterr())


@pytest.mark.parametrize(
    ("text", "options", "status", "words"),
    [
        ('{"W": [["2 + 1/z"]]}', [], 0, "accepted (proved)"),
        ('{"W": [["1 + 2/z"]]}', [], 1, "reversed_coefficients"),
        ('{"W": [["1 + 2/z"]]}', ["--zeros", "outside"], 0, "accepted"),
        ('{"coefficients": [2, 1.0001]}', [], 1, "rejected"),
        ('{"coefficients": [2, 1.0001]}', ["--tolerance", "1e-4"], 0, "at most 3.4e-05, proved"),
        ('{"W": [["2", "1"]]}', ["--json"], 1, '"forward_error": null'),
        ('{"frequencies": [0], "values": [3]}', [], 3, "undecided"),
        ('{"frequencies": [0], "values": [3]}', ["--json"], 3, '"ok": false'),
        ('{"W": [["2 +"]]}', [], 2, "entry (1, 1)"),
        ('{"W": [["2 + 1/z"]], "time": "continuous"}', [], 2, "do not mix"),
        ("{", ["--json"], 2, '"kind": "bad_input"'),
        ('{"W": "z^99999"}', [], 3, "past the limit"),
    ],
)
def test_the_status_is_the_verdict(text, options, status, words, run):
    Path("w.json").write_text(text)
    found, out, err = run("check", PHI, *options, "w.json")
    assert found == status and words in out + err


@pytest.mark.parametrize("name", ["w.json", "w.npz", "w.mat"])
def test_what_factor_saves_is_a_candidate(name, run):
    problem = str(EXAMPLES / "paper_example.json")
    assert run("factor", problem, "--output", name)[0] == 0
    status, out, _ = run("check", problem, name, "--json")
    assert status == 0 and json.loads(out)["expected"]["zeros"] == {"inside": 0, "circle": 1, "outside": 1}
    assert run("check", problem, name, "--zeros", "inside")[0] == 1


@pytest.mark.parametrize("name", ["w.json", "w.npz", "w.mat"])
def test_so_it_is_in_continuous_time(name, run):
    problem = "(4 - s^2)/(1 + s^4)"
    assert run("factor", problem, "--output", name)[0] == 0
    assert run("check", problem, name)[0] == 0
    assert run("check", problem, name, "--zeros", "right")[0] == 1


@pytest.mark.parametrize(("taps", "status"), [([2.0, 1.0], 0), ([1.0, 2.0], 1)])
def test_a_candidate_is_read_as_a_problem_is(taps, status, run):
    np.save("w.npy", taps)
    np.savetxt("w.csv", taps)
    Path("w.txt").write_text("{} + {}/z\n".format(*taps))
    savemat("w.mat", {"b": taps, "a": 1})
    savemat("sos.mat", {"sos": [[*taps, 0, 1, 0, 0]]})
    for candidate in ("w.npy", "w.csv", "w.txt", "w.mat", "sos.mat", "{} + {}/z".format(*taps)):
        assert run("check", PHI, candidate)[0] == status, candidate


def test_the_report_says_how_phi_was_read_and_repaired(run):
    status, out, _ = run("check", "5 + 2.000000000001*z + 2/z", "2 + 1/z", "--symmetrize")
    assert status == 0 and "Phi was repaired" in out and "Read the argument as" in out


def test_only_one_input_is_standard_input(run):
    status, _, err = run("check", "-", "-")
    assert status == 2 and "only one" in err


@pytest.mark.parametrize(("X", "status"), [([[4, 4], [4, 8]], 0), ([[4, 4], [4, 9]], 1)])
def test_an_x_is_judged_against_the_riccati_equation(X, status, run, monkeypatch):
    Path("e.json").write_text(json.dumps(EQUATION))
    Path("x.json").write_text(json.dumps({"X": X}))
    np.save("x.npy", X)
    assert run("check", "e.json", "x.json")[0] == run("check", "e.json", "x.npy")[0] == status
    for words, name in ((("-", "x.json"), "e.json"), (("e.json", "-"), "x.json")):
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(Path(name).read_bytes())))
        assert run("check", *words)[0] == status
    assert run("check", "e.json", "x.json", "--zeros", "outside")[0] == 2
