"""The transfer matrix of a system from python-control, scipy.signal or statsmodels."""

from __future__ import annotations

from collections import Counter
from typing import Any

from spectralfactor.algebra.cayley import Time
from spectralfactor.algebra.field import sign
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.scalars import is_instance
from spectralfactor.errors import InputError
from spectralfactor.messages import at, shown
from spectralfactor.problems import bounded
from spectralfactor.reading.filters import in_delays
from spectralfactor.reading.models import state_space
from spectralfactor.reading.shapes import require_shape
from spectralfactor.reading.values import items, quotient, to_scalar
from spectralfactor.reading.variable import Variable

_KINDS = (("control", "InputOutputSystem"), ("scipy.signal", "lti"), ("scipy.signal", "dlti"))


def is_system(value: object) -> bool:
    return any(is_instance(value, *kind) for kind in _KINDS) or is_process(value)


def is_process(value: object) -> bool:
    return is_instance(value, "statsmodels.tsa.arima_process", "ArmaProcess")


def is_state_space(value: object) -> bool:
    return any(is_instance(value, package, "StateSpace") for package in ("control", "scipy.signal"))


def system_time(system: Any, variable: Variable) -> Time | None:
    """Tell `variable` the kind of time, and return it. The length of the sampling period plays no part."""
    if is_instance(system, "scipy.signal", "lti"):
        variable.meet("continuous", "the system was made without dt")
    elif not is_instance(system, "control", "InputOutputSystem"):
        variable.meet("discrete", "the system is in z")
    elif system.dt is not None:
        variable.meet("continuous" if system.dt == 0 else "discrete", f"the system has dt={system.dt}")
    elif variable.time is None and (
        system.nstates if is_state_space(system) else _from_control(system)._depends_on_z()
    ):
        raise InputError(
            "this system has dt=None, so it may be a discrete-time or a continuous-time one; "
            'pass time="discrete" or time="continuous"'
        )
    return variable.time


def transfer_matrix(system: Any, variable: Variable) -> Matrix:
    """G(z) or G(s); `variable` learns which."""
    is_control = is_instance(system, "control", "InputOutputSystem")
    if not is_system(system) or (
        is_control and not (is_state_space(system) or is_instance(system, "control", "TransferFunction"))
    ):
        raise InputError(
            "a system must be a transfer function or state-space model of python-control, an lti or dlti of "
            f"scipy.signal, or an ArmaProcess of statsmodels, not {shown(system)}"
        )
    system_time(system, variable)
    if is_process(system):
        return _matrix([[in_delays(system.ma, system.ar)]])
    if is_state_space(system):
        return state_space(system.A, system.B, system.C, system.D)
    return _from_control(system) if is_control else _from_scipy(system)


def _from_control(system: Any) -> Matrix:
    return _matrix([list(map(quotient, *row)) for row in zip(system.num, system.den)])


def _from_scipy(system: Any) -> Matrix:
    if is_instance(system, "scipy.signal", "TransferFunction"):
        outputs = system.num if system.num.ndim == 2 else [system.num]
        return _matrix([[quotient(num, system.den)] for num in outputs])
    gain = to_scalar(system.gain, "gain")
    return _matrix([[_with_roots(system.zeros, "zeros") / _with_roots(system.poles, "poles") * gain]])


def _with_roots(roots: Any, name: str) -> Rational:
    """The monic polynomial with these roots, which must come in conjugate pairs."""
    if roots.ndim != 1:
        raise InputError(f"the {name} must be a flat list; convert a system with several outputs with to_tf")
    listed: Any = items(roots)
    counts = Counter((to_scalar(x.real, name), to_scalar(x.imag, name)) for x in listed)
    total = Rational.of(1)
    for (a, b), count in counts.items():
        if counts[a, -b] != count:
            raise InputError(
                f"the {name} hold {complex(float(a), float(b))} without its exact conjugate, "
                "so the coefficients are complex; if that is only rounding, convert the system with to_tf"
            )
        if sign(b) >= 0:
            factor = Poly.of([a * a + b * b, -2 * a, 1] if b else [-a, 1])
            for _ in range(count):
                total = bounded.checked(total * factor)
    return total


def _matrix(rows: list[list[Rational]]) -> Matrix:
    with at("G"):
        require_shape(rows)
        return bounded.matrix((x for row in rows for x in row), len(rows[0]))
