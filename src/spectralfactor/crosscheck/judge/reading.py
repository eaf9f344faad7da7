"""Read a candidate in any of its shapes, and write one as a reply of the protocol."""

from __future__ import annotations

import cmath
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from flint import acb, acb_mat, arb, arb_poly

from spectralfactor.algebra.balls import decimal
from spectralfactor.algebra.field import ball
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.scaled import Scaled
from spectralfactor.algebra.text import scalar_text
from spectralfactor.certified.enclosure import Enclosure
from spectralfactor.crosscheck.judge.candidate import Candidate, Formula, Lists, Samples
from spectralfactor.errors import InputError
from spectralfactor.messages import at, file_name
from spectralfactor.problems.problem import Problem
from spectralfactor.reading.files import decode, parse_json, read_bytes
from spectralfactor.reading.keys import read_keys
from spectralfactor.reading.matrices import to_matrix
from spectralfactor.reading.models import coefficient_matrices, state_space
from spectralfactor.reading.scalars import is_instance
from spectralfactor.reading.values import items, to_coefficients, to_scalar
from spectralfactor.result import Result
from spectralfactor.transfer import Transfer
from spectralfactor_invariants.limits import current_limits
from spectralfactor_invariants.precision import working_precision

_KEYS = ("A", "B", "C", "D", "coefficients", "denominator", "num", "den", "frequencies", "values", "imag")
_REMARKS = ("format", "id", "name", "comment", "description", "source")
_DIGITS, _BITS, _FIELD_DEGREE = 300, 1024, 16
_SHAPES = (
    'give "W"; or "A", "B", "C" and "D"; or "coefficients", with "denominator" if there is one; '
    'or "num" and "den"; or "frequencies" and "values"'
)


def read_candidate(value: object, problem: Problem, frequencies: object = None) -> Candidate:
    """The candidate, transposed if the form is WW*, so that it is judged as a factor of Phi^T."""
    width = problem.phi.width
    with at("the candidate"):
        candidate = _read(value, width) if frequencies is None else _samples(frequencies, value)
    if isinstance(candidate, Formula) and 0 in candidate.matrix.shape:
        return Formula(Scaled.of(Matrix.zero(0, width)))
    return candidate.T if problem.form == "WW*" else candidate


def load_candidate(path: str) -> object:
    """What a JSON file holds; or, of the variables in a .npz or .mat file, num and den, or A, B, C and D."""
    data = read_bytes(path)
    with at(file_name(path)):
        if not data.startswith((b"PK", b"MATLAB")):
            return parse_json(decode(data))
        from spectralfactor.reading.arrays import read_npz
        from spectralfactor.reading.matlab import read_mat

        arrays = (read_npz if data.startswith(b"PK") else read_mat)(data)
        for names in (("num", "den"), ("a", "b", "c", "d")):
            if found := {name: value for name, value in arrays.items() if name.lower() in names}:
                return found
        raise InputError("a candidate needs the variables num and den, or A, B, C and D")


def candidate_json(value: object, width: int) -> dict[str, object]:
    """Plain data that reads back as the same candidate: exactly, if its numbers are rational."""
    candidate = _read(value, width)
    if isinstance(candidate, Samples):
        parts = {
            key: [
                [[_text(getattr(x, part)) for x in row] for row in value.tolist()]
                for value in candidate.values
            ]
            for key, part in (("values", "real"), ("imag", "imag"))
        }
        return {"frequencies": list(map(_text, candidate.angles)), **parts}
    if candidate.lists:
        texts = (
            [(list(map(scalar_text, a)), list(map(scalar_text, b))) for a, b in row]
            for row in candidate.lists
        )
        return {"W": [[{"num": a, "den": b} for a, b in row] for row in texts]}
    W = candidate.matrix
    plain = all(x == 1 for x in W.left + W.right)
    return {
        "W": [list(map(str, row)) for row in (W.core if plain else _middle(candidate.enclose(_DIGITS))).rows]
    }


def _text(x: arb) -> str:
    return decimal(x.mid(), _DIGITS)[0] if x.is_finite() else "nan"


def _read(value: Any, width: int) -> Candidate:
    if isinstance(value, Result):
        value = value.W
    if isinstance(value, Transfer):
        computed = value._system.computed
        return Formula(computed.exact or Scaled.of(_middle(computed.enclose(value._system.digits))))
    if isinstance(value, Matrix | Scaled):
        return Formula(Scaled.of(value))
    if isinstance(value, Mapping):
        return _from_keys(value, width)
    if is_instance(value, "sympy", "Basic") or is_instance(value, "sympy", "MatrixBase"):
        return _from_sympy(value)
    if is_instance(value, "control", "InputOutputSystem") or isinstance(value, str):
        return Formula(Scaled.of(to_matrix(value, "W")))
    outer = items(value)
    if outer is not None:
        depth = _depth(value)
        if all(items(row) is not None and not items(row) for row in outer):
            return Formula(Scaled.of(Matrix.zero(0, 0)))
        if isinstance(value, tuple) and len(value) == 4 and _depth(value[3]) == 2:
            return _from_keys(dict(zip("ABCD", value)), width)
        if isinstance(value, tuple) and len(value) == 2 and (depth == 4 or (depth, width) == (2, 1)):
            return _from_keys(dict(zip(("num", "den"), value)), width)
        if depth == 3 or ((depth, width) == (1, 1) and len(outer) > 1):
            return _from_keys({"coefficients": value}, width)
    return Formula(Scaled.of(to_matrix(value, "W")), _lists(value))


def _depth(value: object) -> int:
    """How deeply the first item is nested, up to 5."""
    depth = 0
    while depth < 5 and not isinstance(value, str) and (inner := items(value)):
        depth, value = depth + 1, inner[0]
    return depth


def _from_keys(data: Mapping[Any, object], width: int) -> Candidate:
    W = [value for key, value in data.items() if key in ("W", "w")]
    if W:
        return _read(W[0], width)
    if "phi" in data:
        raise InputError(f'it has "phi" and no factor; {_SHAPES}')
    parts: dict[str, Any] = read_keys(data, ("W", *_KEYS), "it", _REMARKS)
    given = set(parts)
    if given - {"D"} == {"A", "B", "C"}:
        return Formula(Scaled.of(state_space(**parts)))
    if given - {"imag"} == {"frequencies", "values"}:
        return _samples(**parts)
    if given - {"denominator"} == {"coefficients"}:
        terms = coefficient_matrices(parts["coefficients"], "coefficients")
        den = to_coefficients(parts.get("denominator", 1), "denominator")
        above, below = ([0] * max(excess, 0) for excess in (len(den) - len(terms), len(terms) - len(den)))
        rows = [[{"num": [*x, *above], "den": [*den, *below]} for x in zip(*row)] for row in zip(*terms)]
        return _read(rows, width)
    if given - {"den"} == {"num"}:
        nums = parts["num"] if _depth(parts["num"]) == 3 else [[parts["num"]]]
        return _read([[parts | {"num": num} for num in _each(row)] for row in _each(nums)], width)
    raise InputError(_SHAPES)


def _each(value: object) -> Sequence[object]:
    found = None if isinstance(value, str) else items(value)
    return [value] if found is None else found


def _lists(rows: object) -> Lists:
    """The coefficients as they were written, if `rows`, which has been read, is all num and den."""
    entries: list[list[Any]] = [list(_each(row)) for row in _each(rows)]
    if _depth(rows) != 2 or not all(
        isinstance(x, Mapping) and {"num", "den"} <= set(x) for row in entries for x in row
    ):
        return ()
    return [
        [(to_coefficients(x["num"], "num"), to_coefficients(x["den"], "den")) for x in row]
        for row in entries
        if row
    ]


def _from_sympy(value: Any) -> Formula:
    """A few square roots are kept exact. More would need a large field, and many digits of them will do."""
    import sympy

    if 0 in getattr(value, "shape", ()):
        return Formula(Scaled.of(Matrix.zero(0, 0)))
    roots = value.atoms(sympy.CRootOf)
    radicals = [x.exp.q for x in value.atoms(sympy.Pow) if x.base.is_number and x.exp.is_Rational]
    if roots or math.prod(radicals) > _FIELD_DEGREE:
        digits = {x: sympy.Float(_text(ball(to_scalar(x, "W"), _BITS)), _DIGITS) for x in roots}
        value = value.xreplace(digits).evalf(_DIGITS)
    return Formula(Scaled.of(to_matrix(value, "W")))


def _middle(W: Enclosure) -> Matrix:
    def exactly(poly: arb_poly) -> Poly:
        return Poly.of([0 if c.contains(0) else c.mid().fmpq() for c in poly.coeffs()])

    rows = ([Rational.of(exactly(a), exactly(b)) for a, b in zip(*row)] for row in zip(W.num, W.den))
    return Matrix.of(rows, W.width)


def _samples(frequencies: object, values: object, imag: object = None) -> Samples:
    """A matrix or number for each frequency. JSON has no complex numbers, hence `imag`."""
    angles = [ball(to_scalar(x, "frequencies"), _BITS).mid() for x in _long(frequencies)]
    matrices = _matrices(values, len(angles))
    if imag is not None:
        parts = _matrices(imag, len(angles))
        if (parts[0].nrows(), parts[0].ncols()) != (matrices[0].nrows(), matrices[0].ncols()):
            raise InputError('"values" and "imag" differ in shape')
        with working_precision(_BITS):
            matrices = [a + b * acb(0, 1) for a, b in zip(matrices, parts)]
    return Samples(angles, matrices)


def _long(value: Any) -> Sequence[object]:
    """Samples are not coefficients, so the limit on degree does not hold for them."""
    return list(value) if isinstance(value, Iterable) and getattr(value, "ndim", 0) > 0 else _each(value)


def _matrices(values: object, count: int) -> list[acb_mat]:
    listed = _long(values)
    if len(listed) != count or not count:
        raise InputError(
            f"there are {count} frequencies and {len(listed)} values; the first axis must be the frequency"
        )
    matrices, shapes = [], set()
    for k, value in enumerate(listed, 1):
        rows = [_each(row) for row in _each(value)] if _depth(value) > 1 else [_each(value)]
        shapes |= {(len(rows), len(row)) for row in rows}
        if len(shapes) > 1 or not rows[0]:
            raise InputError(f"value {k} is empty or ragged, or differs in shape from the first")
        current_limits().require("size", max(len(rows), len(rows[0])), "the number of rows or columns")
        matrices.append(acb_mat([[_complex(x, f"value {k}") for x in row] for row in rows]))
    return matrices


def _complex(x: Any, name: str) -> acb:
    is_number = isinstance(x, numbers.Complex) and not isinstance(x, numbers.Rational)
    if (is_number and not cmath.isfinite(x)) or x is None or (isinstance(x, str) and x == "nan"):
        return acb(arb("nan"))
    if isinstance(x, float | complex):
        return acb(x.real, x.imag)
    real, imag = (
        ball(to_scalar(part, name), _BITS).mid() for part in ((x.real, x.imag) if is_number else (x, 0))
    )
    return acb(real, imag)
