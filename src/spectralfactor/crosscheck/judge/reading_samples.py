"""Read the values of a candidate at given frequencies."""

from __future__ import annotations

import cmath
import numbers
from collections.abc import Iterable, Sequence
from typing import Any

from flint import acb, acb_mat, arb

from spectralfactor.algebra.field import ball
from spectralfactor.crosscheck.judge.candidate import Samples
from spectralfactor.crosscheck.judge.nesting import depth, each
from spectralfactor.errors import InputError
from spectralfactor.reading.shapes import require_size
from spectralfactor.reading.values import to_scalar
from spectralfactor_invariants.precision import working_precision

_BITS = 1024


def read_samples(frequencies: object, values: object, imag: object = None) -> Samples:
    """A matrix or number for each frequency. JSON has no complex numbers, hence `imag`."""
    points = [ball(to_scalar(x, "frequencies"), _BITS).mid() for x in _long(frequencies)]
    matrices = _matrices(values, len(points))
    if imag is not None:
        parts = _matrices(imag, len(points))
        if (parts[0].nrows(), parts[0].ncols()) != (matrices[0].nrows(), matrices[0].ncols()):
            raise InputError('"values" and "imag" differ in shape')
        with working_precision(_BITS):
            matrices = [a + b * acb(0, 1) for a, b in zip(matrices, parts)]
    return Samples(points, matrices)


def _long(value: Any) -> Sequence[object]:
    """Samples are not coefficients, so the limit on degree does not hold for them."""
    return list(value) if isinstance(value, Iterable) and getattr(value, "ndim", 0) > 0 else each(value)


def _matrices(values: object, count: int) -> list[acb_mat]:
    listed = _long(values)
    if len(listed) != count or not count:
        raise InputError(
            f"there are {count} frequencies and {len(listed)} values; the first axis must be the frequency"
        )
    matrices, shapes = [], set()
    for k, value in enumerate(listed, 1):
        rows = [each(row) for row in each(value)] if depth(value) > 1 else [each(value)]
        shapes |= {(len(rows), len(row)) for row in rows}
        if len(shapes) > 1 or not rows[0]:
            raise InputError(f"value {k} is empty or ragged, or differs in shape from the first")
        require_size(max(len(rows), len(rows[0])))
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
