"""Result files of Riccati equations, as a release wrote them. They are never regenerated."""

import json
from pathlib import Path

import pytest

from spectralfactor import verify
from spectralfactor.cli import main

NAMES = ["stable", "singular_boundary", "continuous_exact"]


@pytest.mark.parametrize("name", NAMES)
def test_it_still_verifies_and_opens_as_an_equation_with_the_same_answer(name, capsys):
    path = Path(__file__).with_name(f"riccati_2_{name}.json")
    saved = json.loads(path.read_text())
    assert verify(path).ok
    assert main(["riccati", str(path), "--json", "--digits", str(saved["digits"])]) == 0
    fresh = json.loads(capsys.readouterr().out)
    assert verify(saved | {key: fresh[key] for key in ("X", "X_radius", "K", "K_radius", "closed_loop")}).ok
