"""A short, seeded run of each property. `make fuzz` is the long one."""

import json

import pytest

from fuzz import campaign
from fuzz.campaign import PROPERTIES
from fuzz.runner import Run
from spectralfactor.reading.problem import read_problem
from spectralfactor.strategies import spectra


@pytest.mark.parametrize("name", PROPERTIES)
def test_property(name):
    run = Run()
    run.check(PROPERTIES[name], examples=30, seed_value=0)
    assert run.examples == 30
    assert run.regular >= 20 or not name.startswith("regular_")


def test_a_failure_is_shrunk_and_saved_as_a_problem_file(tmp_path, monkeypatch):
    def false_claim(draw, solve):
        assert solve(draw(spectra()), method="certified").rank < 2

    monkeypatch.setitem(PROPERTIES, "false_claim", false_claim)
    _, _, failure = campaign.run_job(("false_claim", 50, 0, tmp_path))
    (saved,) = tmp_path.iterdir()
    assert str(saved) in failure
    assert "false_claim" in json.loads(saved.read_text())["source"]
    assert read_problem(saved).phi.shape == (2, 2)
