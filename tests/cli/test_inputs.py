"""How the command line takes a problem."""

import io
import json
import sys

import pytest

from spectralfactor.cli import main


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def factor(*words, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return main(["factor", *words, "--json"]), json.loads(capsys.readouterr().out)

    return factor


@pytest.mark.parametrize(
    ("words", "stdin"),
    [
        (["-2z+5-2/z"], b""),
        (["[5 − 2z − 2z⁻¹]"], b""),
        (['{"lags": [5, -2]}'], b""),
        (["--AS", "Lags", "[5 -2]"], b""),
        (["--as", "factor", "z-2"], b""),
        (["-"], "lag\r\n5\r\n-2\r\n".encode("utf-16")),
        (["-", "--as", "filter"], b"2 -1"),
        (["Phi = {{5 - 4cos(w)}};"], b""),
        (["--as", "filter", "2 - 1/z"], b""),
        (["-"], b"5 - 2z - 2/z\n"),
    ],
)
def test_ways_to_give_a_problem(run, words, stdin):
    status, result = run(*words, stdin=stdin)
    assert (status, result["phi"]) == (0, [["-2*z + 5 - 2*z^-1"]])


def test_options_take_the_place_of_the_files(run, tmp_path):
    (tmp_path / "z").write_text('{"lags": [5, -2], "poles": "outside", "zeros": "outside"}')
    _, result = run("z", "--ZEROS", '{"Side": "INSIDE", "flip": [0.50]}', "--form", "ww*")
    assert (result["poles"], result["form"]) == ("outside", "WW*")
    assert result["zeros"] == {"side": "inside", "flip": ["0.50"]}


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (["[1, 1e-17; 0, 1]", "--symmetrize"], "symmetrize"),
        (["--snap", "1e-12", "2 - 1e-15 + z + 1/z"], "snap"),
        (["--shift", "2 - 1e-15 + z + 1/z"], "shift"),
        (["1 + z + 1/z", "--max-shift", "2"], "shift"),
    ],
)
def test_remedies_are_recorded(run, words, remedy):
    assert [repair["remedy"] for repair in run(*words)[1]["repairs"]] == [remedy]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ([], 2, "PROBLEM is missing"),
        (["missing.json"], 2, "cannot read missing.json"),
        (["data/missing"], 2, "cannot read data/missing"),
        (["1/2z"], 2, "ambiguous"),
        (["2*pi"], 2, "algebraic"),
        (["[1, 2]"], 2, "square"),
        (["-"], 2, "nothing to read"),
        (["1", "--digits", "1.5"], 2, "not a whole number"),
        (["1", "--digits", "0"], 2, "positive"),
        (["1", "--poles", ""], 2, "poles"),
        (["1", "--digits", "9" * 5000], 3, "digits=10000"),
        (["z^1000000000"], 3, "--limit degree=N"),
        (["(" * 100_000], 3, "--limit nesting=N"),
    ],
)
def test_refusals(run, words, status, message):
    got, result = run(*words)
    assert got == status and message in result["error"]["message"]


def test_a_raised_limit(run):
    assert run("(" * 5000 + "4" + ")" * 5000, "--limit", "nesting=5000")[1]["phi"] == [["4"]]


def test_time_and_the_least_shift(run):
    assert run("-s^2+4")[1]["time"] == run("4", "--time", "continuous")[1]["time"] == "continuous"
    assert run("--least-shift", "z + 1.989 + 1/z")[1]["phi"] == [["z + 2 + z^-1"]]
    assert run("--least-shift", "--max-shift", "1", "4")[0] == 2
