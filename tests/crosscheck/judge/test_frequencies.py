"""Samples: where the judge wants them, and when they are too few."""

import numpy as np
import pytest

import spectralfactor as sf
from spectralfactor.crosscheck.judge.frequencies import wanted_frequencies
from spectralfactor.reading.problem import as_problem
from tests.crosscheck.judge.helpers import kinds
from tests.helpers import gram


def sampled(G, grid):
    W = sf.factorize(gram(G)).W
    return sf.check_factor(gram(G), [complex(W(np.exp(1j * x))[0, 0]) for x in grid], frequencies=grid)


@pytest.mark.parametrize(
    ("G", "grid", "words"),
    [
        ("2 + 1/z", [0], "there is 1"),
        ("3", [1], "there is 1"),
        ("2 + 1/z", [1] * 99, "there is 1"),
        ("2 + 1/z", 1 + 2 * np.pi * np.arange(-20, 20), "there is 1"),
        ("2 + 1/z", np.linspace(0, 1.5, 99), "none between 1.5 rad and 3.142 rad"),
        ("2 + 1/z^24", np.linspace(0, np.pi, 13), "at least 14"),
        ("1/(2 + 1/z^24)", np.linspace(0, np.pi, 20), "at least 26"),
    ],
)
def test_too_few_samples_are_undecided(G, grid, words):
    report = sampled(G, grid)
    assert (report.verdict, report.ok, kinds(report)) == ("undecided", False, ["too_few_samples"])
    assert words in report.diagnoses[0].message


def test_one_wrong_sample_is_enough_to_reject():
    assert sf.check_factor(gram("2 + 1/z"), [2], frequencies=[0]).verdict == "rejected"


@pytest.mark.parametrize(
    "grid",
    [np.linspace(0, np.pi, 24), 2 * np.pi * np.fft.fftfreq(16), np.geomspace(1e-3, np.pi, 60)],
    ids=["half", "fft", "log"],
)
def test_a_dense_grid_is_accepted_and_not_called_proved(grid):
    report = sampled("(2 + 1/z)/(1 - 0.9999/z)", grid)
    assert report.ok and not report.proved and report.error_bounds[1] == np.inf
    assert str(report).startswith("accepted at the given frequencies") and "proved" not in str(report)


@pytest.mark.parametrize("G", ["3", "2 + 1/z^24", "1/(1 - 1/z^2)", "1/(1 + 0.9999/z^2)"])
def test_the_wanted_frequencies_suffice(G):
    assert sampled(G, wanted_frequencies(as_problem(gram(G)))).ok


def test_they_close_in_on_a_pole_and_follow_the_unit_of_time():
    grid = np.array(wanted_frequencies(as_problem(gram("1/(1 + 0.999/z^2)"))))
    assert 0 < abs(grid - np.pi / 2).min() < 1e-3 and (np.diff(grid) > 0).all()
    assert np.median(wanted_frequencies(as_problem("1/(1e12 - s^2)"))) == pytest.approx(1e6, rel=0.2)
    assert wanted_frequencies(as_problem("[1, z; 3, -1]"))
