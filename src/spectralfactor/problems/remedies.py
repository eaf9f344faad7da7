"""Repair a spectrum that rounding has spoiled, on request, and say when a refusal looks like rounding.

The size of a rational function here is its largest coefficient above the line over its largest below.
For an L-polynomial that is its largest coefficient.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from flint import fmpq

from spectralfactor.algebra.field import Scalar, ball, sign
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.rational import Rational
from spectralfactor.errors import (
    LimitError,
    NotParaHermitianError,
    NotPositiveSemidefiniteError,
)
from spectralfactor.lemmas.positivity import simplest_between
from spectralfactor.lemmas.spectrum import Spectrum, analyse, require_para_hermitian
from spectralfactor.problems import bounded
from spectralfactor.problems.problem import Problem
from spectralfactor.progress import report

_TEN = fmpq(10)
# Rounding to single precision, or to six digits, changes an entry by about this part of its size.
_ROUNDING = fmpq(1, 10**6)
# Cancellation in doubles leaves about this part of the largest entry in any other.
_NOISE = fmpq(1, 10**15)


@dataclass(frozen=True)
class Remedies:
    """What the user allows. `snap` is a tolerance, and `most` the most that a shift may add.

    With `least`, which goes with `shift`, the shift is the least that suffices, and not a power of ten.
    """

    symmetrize: bool = False
    snap: fmpq | None = None
    shift: bool = False
    most: fmpq | None = None
    least: bool = False


def repaired(problem: Problem, remedies: Remedies) -> Problem:
    """The problem after the remedies asked for, in this order. Each that changes Phi leaves a record."""
    if remedies.symmetrize:
        problem = _symmetrized(problem)
    if remedies.snap is not None:
        problem = _snapped(problem, remedies.snap)
    return _shifted(problem, remedies.most) if remedies.shift else problem


def analyse_or_explain(phi: Matrix, transpose: bool = False) -> Spectrum:
    """`analyse`, whose refusal gains the size of the defect and the remedies if it looks like rounding."""
    try:
        return analyse(phi, transpose)
    except NotParaHermitianError as error:
        error.args = (f"{error}{_asymmetry_advice(phi)}",)
        raise
    except NotPositiveSemidefiniteError as error:
        with suppress(LimitError):  # the refusal is proved, and stands without the advice
            error.args = (f"{error}{_two_sided_advice(phi) or _negativity_advice(phi, error)}",)
        raise


def _recorded(problem: Problem, phi: Matrix, remedy: str, change: str, **more: str) -> Problem:
    return replace(problem, phi=phi, repairs=(*problem.repairs, {"remedy": remedy, "change": change, **more}))


def _symmetrized(problem: Problem) -> Problem:
    phi = problem.on_circle
    excess = (phi - phi.star()) * fmpq(1, 2)
    if not any(excess.entries()):
        return problem
    change = _text(_largest(excess.entries()))
    said = f"Phi was replaced by (Phi + Phi*)/2, a change of size at most {change}"
    symmetric = bounded.matrix((phi - excess).entries(), phi.width)
    return _recorded(problem, symmetric, "symmetrize", change, description=said)


def _snapped(problem: Problem, tolerance: fmpq) -> Problem:
    phi, moves = problem.on_circle, [fmpq(0)]

    def number(x: Scalar) -> Scalar:
        if not isinstance(x, fmpq) or x.q == 1:
            return x
        simplest = simplest_between(x - tolerance, x + tolerance)
        moves.append(abs(simplest - x))
        return simplest

    def entry(f: Rational) -> Rational:
        return Rational.of(*(bounded.polynomial(list(map(number, p.coefficients()))) for p in (f.num, f.den)))

    # Denominators are monic, so an entry and its mirror image have different coefficients. Snap just one.
    rows: list[list[Rational]] = []
    for i, row in enumerate(phi.rows):
        rows.append(
            [rows[j][i].star() if j < i and f == phi[j, i].star() else entry(f) for j, f in enumerate(row)]
        )
    if not any(moves):
        return problem
    change, within = _text(max(moves)), _text(tolerance)
    said = f"coefficients were snapped to the simplest fractions within {within}, moving at most {change}"
    snapped = bounded.matrix((f for row in rows for f in row), phi.width)
    return _recorded(problem, snapped, "snap", change, tolerance=within, description=said)


def _shifted(problem: Problem, most: fmpq | None) -> Problem:
    phi = problem.on_circle
    try:
        require_para_hermitian(phi)
    except NotParaHermitianError:
        return problem  # no shift helps, and factoring says why
    refusal = _refusal(phi, [fmpq(0)] * phi.width)
    if refusal is None:
        return problem
    most = most or _small(phi)
    amount = _least_shift(phi, refusal, most)
    if amount is None:
        refusal.args = (
            f"{refusal}. No multiple of I up to {_text(most)} mends it, so nothing was added; "
            "to allow more, pass shift=MOST (--max-shift MOST)",
        )
        raise refusal
    change = _text(amount) if bounded.decimal(_text(amount)) == amount else str(amount)
    said = f"{change} times I was added, which is proved to make Phi positive semi-definite"
    return _recorded(problem, phi + Matrix.diagonal([amount] * phi.width), "shift", change, description=said)


def _refusal(phi: Matrix, diagonal: list[fmpq]) -> NotPositiveSemidefiniteError | None:
    """Why phi + diag(diagonal) is not a spectrum, or None if it is proved to be one."""
    report("testing a shifted spectrum")
    try:
        analyse(phi + Matrix.diagonal(diagonal))
    except NotPositiveSemidefiniteError as error:
        return error
    return None


def _least_shift(phi: Matrix, refusal: NotPositiveSemidefiniteError, most: fmpq) -> fmpq | None:
    """The least power of ten that is proved to suffice, or `most` if that is less. None if `most` fails."""
    depth = _depth(refusal)
    if depth > most or _refusal(phi, [most] * phi.width):
        return None
    low, high = _exponent(depth), _exponent(most)
    # The answer lies in [low, high]. It is usually near the depth at the witness, so begin there.
    step = 1
    while low < high:
        middle = min(low + step - 1, (low + high) // 2)
        if _refusal(phi, [_TEN**middle] * phi.width):
            low, step = middle + 1, 2 * step
        else:
            high = middle
    return min(_TEN**high, most)


def _depth(refusal: NotPositiveSemidefiniteError) -> fmpq:
    """A positive lower bound on the shift that Phi needs."""
    return fmpq(*refusal._depth) * fmpq(999, 1000)


def _small(phi: Matrix) -> fmpq:
    """The most that a shift may add, unless the user allows more."""
    return _TEN ** _exponent(_ROUNDING * _largest(phi.entries()))


def _allowances(phi: Matrix) -> list[fmpq]:
    """For each channel, the largest defect that passes for rounding. Short whole numbers were not rounded."""
    if all(f.is_laurent and f.field.degree == 1 and _is_whole(f.num) for f in phi.entries()):
        return [fmpq(0)] * phi.width
    noise = _NOISE * _largest(phi.entries())
    return [max(_ROUNDING * _largest([f]), noise) for f in phi.diagonal_entries()]


def _is_whole(poly: Poly) -> bool:
    return poly.flat.denom() == 1 and poly.height_bits < 50


def _asymmetry_advice(phi: Matrix) -> str:
    allowed, defect = _allowances(phi), fmpq(0)
    for i in range(phi.width):
        for j in range(i + 1):
            size = _largest([phi[i, j] - phi[j, i].star()])
            # Two entries that do not even share their first digits must both be the noise of doubles.
            part = 1 if 1000 * size <= _largest([phi[i, j]]) else _ROUNDING
            if size * size > allowed[i] * allowed[j] * part**2:
                return ""
            defect = max(defect, size)
    return (
        f". Phi - Phi* has size {_text(defect)}, against {_text(_largest(phi.entries()))} for Phi, "
        "which looks like rounding. To factor (Phi + Phi*)/2, pass symmetrize=True (--symmetrize)"
    )


def _negativity_advice(phi: Matrix, refusal: NotPositiveSemidefiniteError) -> str:
    allowed, size = _allowances(phi), _largest(phi.entries())
    if _depth(refusal) > max(allowed):
        return ""
    amount = _least_shift(phi, refusal, _small(phi))
    if amount is None or (amount > min(allowed) and _refusal(phi, allowed)):
        return ""
    tolerance = _text(max(10 * amount, _TEN ** (_exponent(size) - 12)))
    return (
        f". Its least eigenvalue on the circle is between -{_text(amount)} and -{_text(amount / 10)}, "
        f"against a size of {_text(size)} for Phi, which looks like rounding. If the true coefficients are "
        f"simple fractions, pass snap={tolerance} (--snap {tolerance}); or add {_text(amount)} times I, "
        "which is proved to suffice, with shift=True (--shift)"
    )


def _two_sided_advice(phi: Matrix) -> str:
    """The output of xcorr or numpy.correlate, given as lags."""
    f = phi[0, 0]
    if phi.width > 1 or not f or not f.is_laurent or f.max_degree < 2 or f.max_degree % 2:
        return ""
    lags = [f.coefficient(k) for k in range(f.max_degree + 1)]
    if lags != lags[::-1] or sign(lags[len(lags) // 2] - lags[0]) <= 0:
        return ""
    return ". If these lags run from -k to k, give only those from the middle on"


def _magnitude(x: Scalar) -> fmpq:
    return abs(x) if isinstance(x, fmpq) else abs(ball(x, 64).mid().fmpq()) * (1 + fmpq(1, 2**60))


def _largest(entries: Iterable[Rational]) -> fmpq:
    def top(poly: Poly) -> fmpq:
        return max(map(_magnitude, poly.coefficients()), default=fmpq(0))

    return max(top(f.num) / top(f.den) for f in entries)


def _exponent(x: fmpq) -> int:
    """The least k with x <= 10^k, for positive x."""
    k = (x.p.bit_length() - x.q.bit_length()) * 30102999 // 10**8 - 2
    while _TEN**k < x:
        k += 1
    return k


def _text(x: fmpq) -> str:
    """A positive number, rounded up to two digits."""
    k = _exponent(x) - 2
    digits = str((x / _TEN**k).ceil())
    k += len(digits) - 1
    text = f"{digits[0]}.{digits[1:]}".rstrip("0").rstrip(".") + f"e{k}"
    return f"{float(text):g}" if -3 <= k <= 5 else text
