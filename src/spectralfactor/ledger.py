"""Run the checkers, if they are on, and keep a list of what passed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from spectralfactor.progress import report
from spectralfactor_invariants.claims import Check

Witness = TypeVar("Witness")


@dataclass
class Ledger:
    """`passed` maps each stage of the work to the clauses that were checked there, each once."""

    enabled: bool = True
    passed: dict[str, tuple[Check, ...]] = field(default_factory=dict)

    def run(self, stage: str, checker: Callable[[Witness], tuple[Check, ...]], witness: Witness) -> None:
        if self.enabled:
            report(f"checking: {stage}")
            self.passed[stage] = tuple(dict.fromkeys(self.passed.get(stage, ()) + checker(witness)))
