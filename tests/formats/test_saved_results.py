"""Result files of each format, as a release wrote them. They are never regenerated."""

import json
from pathlib import Path

import pytest

from spectralfactor import factorize
from spectralfactor.reading.problem import read_problem
from spectralfactor_invariants.certificate import verify

SAVED = sorted(Path(__file__).parent.glob("result_[12]_*.json"))
SAVED = [path for path in SAVED if "kind" not in json.loads(path.read_text())["certificate"]]


def test_both_routes_are_saved():
    assert {json.loads(path.read_text())["method"] for path in SAVED} == {"exact", "certified"}


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_it_still_verifies(path):
    assert verify(path).ok


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_it_still_opens_as_a_problem_with_the_same_answer(path):
    saved = json.loads(path.read_text())
    fresh = factorize(read_problem(path), method=saved["method"], digits=saved["digits"]).to_json()
    assert verify(saved | {key: fresh[key] for key in ("W", "W_poles", "W_zeros")}).ok
