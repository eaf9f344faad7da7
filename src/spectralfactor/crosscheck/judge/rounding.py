"""Which forms can hold W in doubles. Each is tried: our own factor is rounded in that form, and judged."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterator

from spectralfactor.crosscheck.judge.candidate import Candidate, Samples
from spectralfactor.crosscheck.judge.distance import Comparison
from spectralfactor.crosscheck.judge.reading import read_as_given
from spectralfactor.crosscheck.judge.reference import Reference
from spectralfactor.crosscheck.judge.report import Diagnosis
from spectralfactor.crosscheck.judge.verdict import decide
from spectralfactor.errors import ExportError, LimitError
from spectralfactor.problems.system import System
from spectralfactor.progress import report
from spectralfactor.writing.export.doubles import SPARE_DIGITS, entries

# A candidate counts as a rounding of W if a relative change of this much in the coefficients explains it.
_BACKWARD = 1e-12


def doubles_can_pass(reference: Reference) -> bool:
    """Whether W, correctly rounded to doubles, is accepted in some form."""
    return not reference.rank or _coefficients_hold(reference) or any(_other_forms(reference))


def rounding(seen: Comparison, candidate: Candidate) -> Diagnosis | None:
    """Whether a rejected candidate is W but for rounding, which coefficients in doubles cannot avoid."""
    reference = seen.reference
    if isinstance(candidate, Samples) or candidate.is_large or not reference.rank:
        return None
    if not _is_rounded(seen, candidate.enclose(reference.bits).degree) or _coefficients_hold(reference):
        return None
    forms = ", or as ".join(_other_forms(reference))
    advice = (
        f"Give it as {forms}." if forms else "No other form in doubles was found to pass; give more digits."
    )
    return Diagnosis(
        "rounding",
        "The candidate is W but for a rounding of its coefficients, and doubles cannot hold W as "
        f"coefficients: our own factor, correctly rounded, fails too. {advice}",
    )


def _is_rounded(seen: Comparison, degree: int) -> bool:
    reference = seen.reference
    if not seen.is_possible or seen.shape[0] < reference.rank or degree > reference.rank * reference.W.degree:
        return False
    gains = [node.sensitivity for node in seen.nodes for _ in range(reference.width)]
    fit = seen.aligned([(min(gains) / gain) ** 2 if gain < math.inf else 0 for gain in gains])
    return all(error <= _BACKWARD * gain for error, gain in zip(fit.errors, gains))


def _other_forms(reference: Reference) -> Iterator[str]:
    """The names of those that hold W, as our own exports round it."""
    from spectralfactor.writing.export.arrays import sections, state_space, zeros_poles_gain

    ours = reference.ours
    W = System(ours.factorization.W, SPARE_DIGITS, lambda: ours.sites, "W")
    forms: dict[str, Callable[[], dict[str, object]]] = {}
    if reference.width == 1:
        forms["second-order sections"] = lambda: {"sos": sections(W)}
        forms["zeros, poles and gain"] = lambda: dict(zip("zpk", zeros_poles_gain(W)))
    forms["a state-space realization"] = lambda: dict(zip("ABCD", state_space(W)))
    return (name for name, form in forms.items() if _holds(reference, form))


def _coefficients_hold(reference: Reference) -> bool:
    def coefficients() -> dict[str, object]:
        nums, dens = entries(reference.ours.enclosure(reference.digits))
        return {"num": nums, "den": dens[0][0]}

    return _holds(reference, coefficients)


def _holds(reference: Reference, form: Callable[[], dict[str, object]]) -> bool:
    report("rounding our own factor")
    try:
        with warnings.catch_warnings(action="ignore"):  # an export warns of just what is being tried
            rounded = read_as_given(form(), reference.problem)
        return decide(reference, rounded).is_accepted
    except (ExportError, LimitError):
        return False
