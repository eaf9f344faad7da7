"""`check_factor`: judge a factor from elsewhere against ours."""

from __future__ import annotations

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.regions import point_text
from spectralfactor.crosscheck.judge.candidate import Candidate, Formula
from spectralfactor.crosscheck.judge.distance import Comparison
from spectralfactor.crosscheck.judge.profile import Profile, expected_profile, is_affordable, profile_of
from spectralfactor.crosscheck.judge.reading import read_candidate
from spectralfactor.crosscheck.judge.reference import TOLERANCE, Reference, read_tolerance
from spectralfactor.crosscheck.judge.report import Diagnosis, Report
from spectralfactor.crosscheck.judge.slips import slips
from spectralfactor.crosscheck.judge.stray_poles import stray_pole
from spectralfactor.problems.problem import Problem
from spectralfactor.progress import report
from spectralfactor.reading.problem import as_problem
from spectralfactor_invariants.limits import Limits, applied

_NO_SLIP = {"small_residual", "residual", "extra_rows"}
_ROUNDED = (
    "As written, the candidate's structure differs from ours. Rounding alone can do that: it splits multiple "
    "roots, moves roots off the circle, and spoils cancellations. So the verdict does not rest on it."
)


def check_factor(
    phi: object,
    candidate: object,
    poles: object = None,
    zeros: object = None,
    form: str | None = None,
    *,
    tolerance: float = TOLERANCE,
    frequencies: object = None,
    limits: Limits | None = None,
) -> Report:
    """Judge whether `candidate` is the minimal factor of `phi`, up to a constant orthogonal matrix.

    `phi`, the regions and the form are those of `factorize`. The candidate is a matrix of expressions or
    of {"num", "den"} entries, a sympy matrix, a `Result` or its W, a discrete-time system, or a dict with
    "W", with "A", "B", "C" and "D", or with "coefficients" [W0, W1, ...] of z^0, z^-1, .... With
    `frequencies`, in radians a sample, it is the values of W at z = exp(i * frequency).

    The verdict `.ok` rests on the forward error, never on the residual. A wrong candidate gives a report;
    one that cannot be read raises `InputError`.
    """
    with applied(limits):
        return check(as_problem(phi, poles, zeros, form), candidate, tolerance, frequencies)


def check(problem: Problem, candidate: object, tolerance: object, frequencies: object = None) -> Report:
    """`check_factor` for a problem that has been read, under the limits in force."""
    allowed, read = read_tolerance(tolerance), read_candidate(candidate, problem, frequencies)
    return judge(Reference.of(problem, allowed), read)


def judge(reference: Reference, candidate: Candidate, *, brief: bool = False) -> Report:
    """With `brief`, the exact structure of the candidate is found only if the verdict can depend on it."""
    report("comparing on the unit circle")
    seen = candidate.compare(reference)
    distance, expected = seen.distance, expected_profile(reference.placement)
    found, is_factor, stray = None, False, None
    if isinstance(candidate, Formula) and seen.is_possible:
        stray = stray_pole(reference, candidate)
        if is_affordable(candidate.matrix.core):
            is_factor = distance.residual < reference.rounding**2 and _is_factor(candidate, reference)
            if is_factor or not brief:
                report("finding the poles and zeros of the candidate")
                found = profile_of(candidate.matrix.core)
    # An exact factor has not been rounded, so nothing excuses a pole or zero in the wrong place.
    disproved = is_factor and found != expected
    ok = distance.error <= reference.tolerance and not stray and not disproved
    choices = reference.placement.poles, reference.placement.zeros
    unmixed = not any(choice.flipped or choice.origin_flipped for choice in choices)
    diagnoses = _diagnoses(seen, candidate, [_other_factor(found, expected)] if found and disproved else [])
    kinds = {diagnosis.kind for diagnosis in diagnoses}
    if stray and kinds <= _NO_SLIP:
        diagnoses.insert(0, stray)
    notes = _limits_of_the_comparison(seen, candidate)
    if is_factor:
        notes.insert(
            0, f"Phi = {'W* W' if reference.form == 'W*W' else 'W W*'} holds exactly for the candidate."
        )
    elif found and found != expected and kinds <= _NO_SLIP:
        notes.insert(0, _ROUNDED)
    elif not found and not brief and isinstance(candidate, Formula) and seen.is_possible:
        notes.append("The candidate is too large for its exact poles and zeros to be found quickly.")
    return Report(
        ok=ok,
        proved=disproved or (is_factor and ok and unmixed),
        forward_error=distance.error,
        residual=distance.residual,
        tolerance=reference.tolerance,
        worst_frequency=distance.frequency,
        expected=expected,
        found=found,
        diagnoses=tuple(diagnoses),
        notes=tuple(notes),
    )


def _diagnoses(seen: Comparison, candidate: Candidate, proved: list[Diagnosis]) -> list[Diagnosis]:
    """The most telling explanation: a slip, else what exact arithmetic showed, else the bare figures."""
    if seen.distance.error <= seen.reference.tolerance:
        return proved + _shape(seen)
    report("looking for the usual slips")
    return (slips(seen, candidate) or proved) + _shape(seen) or [_plain(seen)]


def _is_factor(candidate: Formula, reference: Reference) -> bool:
    W, phi = candidate.matrix, reference.placement.spectrum.phi
    if not W.shape[0]:
        return phi == Matrix.zero(*phi.shape)
    return W.star() @ W == phi


def _other_factor(found: Profile, expected: Profile) -> Diagnosis:
    if found.mcmillan_degree > expected.mcmillan_degree:
        return Diagnosis(
            "not_minimal",
            f"The candidate is an exact factor, but has McMillan degree {found.mcmillan_degree} where "
            f"{expected.mcmillan_degree} is enough: it is W times an all-pass matrix.",
        )
    return Diagnosis("other_regions", "The candidate is an exact minimal factor, but not for these regions.")


def _shape(seen: Comparison) -> list[Diagnosis]:
    reference, step = seen.reference, 1 if seen.reference.form == "W*W" else -1
    wanted = reference.rank, reference.width
    if seen.shape == wanted:
        return []
    theirs, ours = ("x".join(map(str, shape[::step])) for shape in (seen.shape, wanted))
    message = f"The candidate is {theirs}. Phi has rank {reference.rank}, so W is {ours}."
    if seen.distance.error <= reference.tolerance and seen.shape[0] > reference.rank:
        lines = "rows" if step == 1 else "columns"
        return [Diagnosis("extra_rows", f"{message} The extra {lines} are zero after the alignment.")]
    return [Diagnosis("wrong_shape", message)]


def _plain(seen: Comparison) -> Diagnosis:
    """What the two figures alone say."""
    error, residual = seen.distance.error, seen.distance.residual
    if not seen.is_possible:
        return Diagnosis("not_finite", "The candidate is NaN or infinite at a frequency where W has no pole.")
    if residual <= min(error / 100, 1e-3):
        return Diagnosis(
            "small_residual",
            f"The residual is only {residual:.1e}, yet the candidate is off by {error:.1e}. A residual "
            "does not show an all-pass factor, and hardly shows misplaced zeros near the circle.",
        )
    return Diagnosis("residual", f"The candidate does not reproduce Phi: the residual is {residual:.1e}.")


def _limits_of_the_comparison(seen: Comparison, candidate: Candidate) -> list[str]:
    reference, notes = seen.reference, []
    if circle := [point_text(pole, 6) for pole in reference.poles if pole.side == "circle"]:
        notes.append(
            f"W has poles on the unit circle, at z = {', '.join(circle)}. The comparison stops short of them."
        )
    if seen.distance.excused > reference.tolerance:
        notes.append(
            f"Near the poles, a difference of up to {seen.distance.excused:.1e} was not counted, because a "
            f"rounding of the coefficients by {reference.rounding:g} explains it."
        )
    elif not circle and any(node.noise > reference.tolerance for node in seen.nodes):
        notes.append(
            "Near the poles, rounded coefficients alone can exceed the tolerance. That is not counted."
        )
    if not isinstance(candidate, Formula):
        notes.append(
            f"Only {len(seen.nodes)} given frequencies were compared. Samples show nothing of what lies "
            "between them, nor the rank, the poles, the zeros or the degree."
        )
    return notes
