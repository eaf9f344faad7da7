"""Give an implementation one vector, and grade what comes back."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import arb_poly

from spectralfactor.certified.enclosure import Enclosure, digits_to_bits
from spectralfactor.crosscheck.judge.check import judge
from spectralfactor.crosscheck.judge.reading import read_candidate
from spectralfactor.crosscheck.judge.reference import Reference
from spectralfactor.crosscheck.running.implementation import Implementation, printable
from spectralfactor.crosscheck.running.process import NoReply
from spectralfactor.crosscheck.vectors.flags import in_scope
from spectralfactor.crosscheck.vectors.vector import DIGITS, Vector
from spectralfactor.errors import InputError, LimitError
from spectralfactor.problems.problem import Problem
from spectralfactor.reading.problem import problem_from_json
from spectralfactor_invariants.precision import working_precision

FAILURES = ("inaccurate", "silently_wrong", "refused", "crashed", "timed_out")
VERDICTS = ("right", *FAILURES, "skipped")
_GROSS = 1e-3
_ONLY_INACCURATE = {"residual", "small_residual", "scale"}


@dataclass(frozen=True)
class Outcome:
    """`verdict` is one of right, inaccurate, silently_wrong, refused, crashed, timed_out and skipped."""

    id: str
    flags: tuple[str, ...]
    verdict: str
    detail: str = ""
    forward_error: float | None = None
    residual: float | None = None
    diagnoses: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{self.id}: {self.summary}"

    @property
    def summary(self) -> str:
        error = "" if self.forward_error is None else f", error {self.forward_error:.1e}"
        return f"{self.verdict.replace('_', ' ')}{error}. {self.detail}".rstrip()


def trial(implementation: Implementation, vector: Vector, tolerance: float) -> Outcome:
    def outcome(verdict: str, detail: object = "") -> Outcome:
        return Outcome(vector.id, vector.flags, verdict, printable(detail))

    if not in_scope(vector.flags, implementation.scope):
        return outcome("skipped")
    try:
        reply = implementation.factor(vector.request)
    except NoReply as fault:
        return outcome("timed_out" if fault.timed_out else "crashed", fault)
    if "crashed" in reply:
        return outcome("crashed", reply["crashed"])
    if "refused" in reply:
        return outcome("right" if "invalid" in vector.flags else "refused", reply["refused"])
    problem = problem_from_json(vector.problem)
    try:
        candidate = read_candidate(reply, problem)
    except (InputError, LimitError) as error:
        return outcome("crashed", f"garbled reply: {error}")
    if "invalid" in vector.flags:
        return outcome("silently_wrong", f"It gave a factor, and there is none: {vector.expected['error']}.")
    reference = Reference.of(problem, tolerance, _known(vector.expected.get("W"), problem))
    try:
        report = judge(reference, candidate, brief=True)
    except (InputError, LimitError) as error:
        return outcome("crashed", f"garbled reply: {error}")
    kinds = tuple(diagnosis.kind for diagnosis in report.diagnoses)
    slight = report.forward_error <= _GROSS and _ONLY_INACCURATE.issuperset(kinds)
    verdict = "right" if report.ok else "inaccurate" if slight else "silently_wrong"
    detail = " ".join(diagnosis.message for diagnosis in report.diagnoses)
    return Outcome(vector.id, vector.flags, verdict, detail, report.forward_error, report.residual, kinds)


def _known(W: Any, problem: Problem) -> tuple[Enclosure, int] | None:
    """The vector's own digits are the yardstick. So a run on ourselves also tests the shipped file."""
    if not W or not W[0]:
        return None
    with working_precision(2 * digits_to_bits(DIGITS)):
        num, den = (tuple(tuple(arb_poly(x[key][::-1]) for x in row) for row in W) for key in ("num", "den"))
    found = Enclosure(num, den, len(W[0]))
    return found.T if problem.form == "WW*" else found, DIGITS
