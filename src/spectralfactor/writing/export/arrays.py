"""A computed matrix as arrays of doubles: its poles, its zeros, and a realization."""

from collections.abc import Sequence
from typing import Any

from spectralfactor.errors import ExportError
from spectralfactor.extras import require
from spectralfactor.problems.points import Point
from spectralfactor.problems.system import System


def finite_points(found: Sequence[Point]) -> Any:
    """A complex array, with each finite point as often as its multiplicity."""
    values = [complex(point) for point in found if not point.is_infinite for _ in range(point.multiplicity)]
    return require("numpy", "numpy").array(values, dtype=complex)


def state_space(system: System) -> tuple[Any, Any, Any, Any]:
    """A minimal (A, B, C, D). Raises `ExportError` if there is a pole at infinity."""
    from spectralfactor.writing.export.realization import realize

    poles = [(root, indices) for root, indices in system.sites if indices[0] < 0]
    finite = [(root, indices) for root, indices in poles if root is not None]
    if len(finite) < len(poles):
        raise ExportError(
            f"{system.name} is improper (it has a pole at infinity), so it has no state-space realization"
        )
    return realize(system.computed, finite, system.digits)
