"""The result file of a Riccati equation. docs/riccati.md describes each key."""

from __future__ import annotations

from flint import arb, arb_mat

from spectralfactor.algebra.balls import decimal, decimal_rows
from spectralfactor.algebra.linear import Rows
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.text import scalar_text
from spectralfactor.certified.enclosure import digits_to_bits
from spectralfactor.problems.riccati import RiccatiSolution
from spectralfactor.reductions.riccati.exact import Exact
from spectralfactor.writing.files.certificate import _radicals
from spectralfactor.writing.files.exact_form import element_json, field_json
from spectralfactor.writing.riccati.eigenvalues import Eigenvalue, are_quick, eigenvalues
from spectralfactor_invariants.precision import working_precision

FORMAT = 2


def riccati_json(solution: RiccatiSolution, certificate: bool, listed: bool = False) -> dict[str, object]:
    """With `listed`, the eigenvalues are there however long they take."""
    problem, digits, free = solution.problem, solution.digits, solution.solved.free
    data = {"format": FORMAT, "kind": "riccati", **problem.to_json()}
    if problem.repairs:
        data["repairs"] = [dict(repair) for repair in problem.repairs]
    data |= {"closed_loop": solution.closed_loop, "rank": solution.rank, "digits": digits}
    for name, matrix in zip("XK", solution.enclose(digits)):
        data[name], data[f"{name}_radius"] = decimal_rows(_widened(matrix, digits), digits + 1)
    if solution.exact is not None:
        data |= zip(("exact_X", "exact_K"), map(_texts, solution.exact))
    if free is not None:
        data["K_nearest_to"] = _texts(free.Y.rows)
    if listed or are_quick(solution):
        data["eigenvalues"] = [_eigenvalue_json(value, digits) for value in eigenvalues(solution, digits)]
    if certificate:
        data["certificate"] = _certificate(solution)
    return data


def _widened(matrix: arb_mat, digits: int) -> arb_mat:
    """No radius is a tie, so that `verify` can prove each with a few digits more than the file has."""
    entries = matrix.entries()
    with working_precision(digits_to_bits(digits) + 64):
        unit = arb(10) ** -digits
        floor = max(x.abs_lower() for x in entries) * unit
        if not floor > 0:
            floor = max(unit, *(1000 * x.rad() / unit for x in entries))
        wider = [x + arb(0, (unit * floor.max(x.abs_lower()) / 100).upper()) for x in entries]
    return arb_mat(matrix.nrows(), matrix.ncols(), wider)


def _eigenvalue_json(value: Eigenvalue, digits: int) -> dict[str, object]:
    """Both parts are within `radius`, which is a little below 10^-digits of the modulus, or of 1 for 0."""
    with working_precision(64):
        size = abs(value.ball).lower() if not value.ball.is_zero() else arb(1)
        radius = decimal(arb(0, (size * arb(10) ** -digits * 0.9).lower()), 2)[1]
    real, imag = (decimal(part, digits + 1)[0] for part in (value.ball.real, value.ball.imag))
    return {
        "real": real,
        "imag": imag,
        "radius": radius,
        "side": value.side,
        "multiplicity": value.multiplicity,
    }


def _certificate(solution: RiccatiSolution) -> dict[str, object]:
    """Without Newton's witnesses, `verify` finds X again from the exact pencil, and needs none."""
    solved, data = solution.solved, solution.problem.data
    found: dict[str, object] = {}
    written = [M.rows for M in (data.A, data.B, data.Q, data.R, data.S) if not M.is_rational]
    if solved.witnesses is not None:
        found["newton"] = solved.witnesses()
    if (free := solved.free) is not None:
        parts: dict[str, Exact] = {"N": free.N, "V": free.V, "F": free.F, "J": free.J}
        found["free_inputs"] = {name: _texts(M.rows) for name, M in parts.items()}
        written += [M.rows for M in (*parts.values(), free.Y) if M.rational is None]
    if written:
        written += solution.exact or ()
        found |= field_witnesses(Matrix.of([[x for rows in written for row in rows for x in row]]))
    return found


def field_witnesses(phi: Matrix) -> dict[str, object]:
    radicals = dict.fromkeys(tuple(element_json(x, phi.field)) for x in _radicals(phi))
    return {"field": field_json(phi.field), "radicals": [list(x) for x in radicals]}


def _texts(rows: Rows) -> list[list[str]]:
    return [list(map(scalar_text, row)) for row in rows]
