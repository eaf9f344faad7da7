"""The record of one run of `verify`: each claim in turn, as it is proved or found false."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal

from spectralfactor_invariants.certificate.report import Claim, Refuted, Report
from spectralfactor_invariants.errors import LimitError
from spectralfactor_invariants.progress import report


@dataclass
class Outcome:
    """What a block that refutes nothing may add to its claim."""

    status: Literal["proved", "consistent"] = "proved"
    detail: str = ""


class Proof:
    """`statements` gives each claim's name its sentence. `unchecked` is passed on to the report."""

    def __init__(self, statements: Mapping[str, str], unchecked: tuple[str, ...] = ()) -> None:
        self._statements, self._unchecked = statements, unchecked
        self._claims: list[Claim] = []

    @contextmanager
    def claim(self, name: str, needed: bool = True) -> Iterator[Outcome]:
        """Record the outcome of a block. If the claim is false and later ones need it, the run ends."""
        statement, outcome = self._statements[name], Outcome()
        report(f"checking: {statement}")
        try:
            yield outcome
        except Refuted as reason:
            self._claims.append(Claim(name, "false", statement, str(reason)))
            if needed:
                raise
        else:
            self._claims.append(Claim(name, outcome.status, statement, outcome.detail))

    def run(self, check: Callable[[], object]) -> Report:
        """Call `check`, which makes the claims. A limit is raised, unless a claim is already false."""
        try:
            check()
        except (Refuted, LimitError):
            if self._report().ok:
                raise
        finally:
            report("")
        return self._report()

    def _report(self) -> Report:
        return Report(tuple(self._claims), self._unchecked)
