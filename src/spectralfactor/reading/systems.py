"""The transfer matrix of a discrete-time system from python-control or scipy.signal."""

from __future__ import annotations

from collections import Counter
from typing import Any

from spectralfactor.algebra.field import sign
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.rational import Rational
from spectralfactor.errors import InputError
from spectralfactor.messages import at, shown
from spectralfactor.problems import bounded
from spectralfactor.reading.expression import require_shape
from spectralfactor.reading.models import state_space
from spectralfactor.reading.scalars import is_instance
from spectralfactor.reading.values import items, quotient, to_scalar

_KINDS = (("control", "InputOutputSystem"), ("scipy.signal", "lti"), ("scipy.signal", "dlti"))


def is_system(value: object) -> bool:
    return any(is_instance(value, *kind) for kind in _KINDS)


def continuous_time(advice: str) -> InputError:
    return InputError(f"this is a continuous-time system, and only discrete time is factored; {advice}")


def transfer_matrix(system: Any) -> Matrix:
    """G(z). The length of the sampling period plays no part."""
    if is_instance(system, "scipy.signal", "lti"):
        raise continuous_time("sample it with to_discrete(dt), or pass dt= if its coefficients are in z")
    if is_instance(system, "scipy.signal", "dlti"):
        return _from_scipy(system)
    if not (
        is_instance(system, "control", "StateSpace") or is_instance(system, "control", "TransferFunction")
    ):
        raise InputError(
            "a system must be a transfer function or state-space model of python-control, or a dlti of "
            f"scipy.signal, not {shown(system)}"
        )
    if system.dt == 0:
        raise continuous_time(
            "python-control makes one by default, so pass dt=True if its coefficients are in z, "
            "or else sample it with control.c2d"
        )
    if hasattr(system, "A"):
        G = state_space(system.A, system.B, system.C, system.D)
    else:
        G = _matrix([list(map(quotient, *row)) for row in zip(system.num, system.den)])
    if system.dt is None and not all(entry.is_constant for entry in G.entries()):
        raise InputError("this system has dt=None, so it may be a continuous-time one; pass dt=True if not")
    return G


def _from_scipy(system: Any) -> Matrix:
    if is_instance(system, "scipy.signal", "StateSpace"):
        return state_space(system.A, system.B, system.C, system.D)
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
