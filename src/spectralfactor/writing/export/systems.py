"""Discrete-time systems for python-control and scipy.signal."""

from __future__ import annotations

import math
from numbers import Real
from typing import Any

from spectralfactor.certified.enclosure import Enclosure
from spectralfactor.errors import ExportError, InputError
from spectralfactor.extras import require
from spectralfactor.writing.export.doubles import entries


def sampling_time(dt: object, shape: tuple[int, int]) -> bool | float:
    """Check what every system needs: inputs, outputs, and a `dt` that marks it as discrete."""
    if 0 in shape:
        raise ExportError("the spectrum is zero, so this matrix is empty; a system needs inputs and outputs")
    if dt is True:
        return True
    if not isinstance(dt, Real) or not 0 < float(dt) < math.inf:
        raise InputError(f"dt must be True or a positive sampling time, not {dt!r}")
    return float(dt)


def control_transfer(matrix: Enclosure, dt: bool | float) -> Any:
    return require("control", "control").tf(*entries(matrix), dt)


def scipy_transfer(matrix: Enclosure, dt: bool | float) -> Any:
    if (len(matrix.num), matrix.width) != (1, 1):
        raise ExportError(
            f"scipy.signal's transfer functions are for one input and one output, and this matrix is "
            f"{len(matrix.num)}x{matrix.width}; use to_scipy_ss() or to_control()"
        )
    system = require("scipy.signal", "scipy").TransferFunction([1], [1], dt=dt)
    num, den = entries(matrix)
    # The constructor would drop the leading coefficients that are below 1e-14.
    system.num, system.den = num[0][0], den[0][0]
    return system
