"""A rational matrix in a result, such as W: call it, print it, or export it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.scaled import Scaled
from spectralfactor.certified.computed import Computed
from spectralfactor.errors import InputError
from spectralfactor.extras import require
from spectralfactor.problems.evaluation import evaluate
from spectralfactor.problems.system import Sites, System
from spectralfactor.writing.display.report import digits_in, matrix_blocks
from spectralfactor.writing.display.text import as_text
from spectralfactor.writing.export.arrays import finite_points, state_space
from spectralfactor.writing.export.doubles import SPARE_DIGITS, coefficient_arrays
from spectralfactor.writing.export.systems import control_transfer, sampling_time, scipy_transfer


class Transfer:
    """W, its inverse, or another matrix that we computed."""

    def __init__(
        self,
        computed: Computed,
        digits: int,
        *,
        sites: Callable[[], Sites] | None = None,
        name: str = "G",
    ) -> None:
        self._system = System(computed, digits, sites, name)

    @staticmethod
    def _of(system: System) -> Transfer:
        return Transfer(system.computed, system.digits, sites=lambda: system.sites, name=system.name)

    @property
    def shape(self) -> tuple[int, int]:
        return self._system.computed.shape

    @property
    def is_exact(self) -> bool:
        return self._system.computed.exact is not None

    def __call__(self, x: object) -> Any:
        """The value at x, as an mpmath matrix. Raises `PoleError` at a pole."""
        return evaluate(self._system.computed, x, self._system.digits)

    def poles(self) -> Any:
        """The finite poles as a complex numpy array, each as often as its multiplicity."""
        return finite_points(self._system.poles)

    def zeros(self) -> Any:
        """The finite zeros, where the rank drops, as a complex numpy array with multiplicity."""
        return finite_points(self._system.zeros)

    def to_sympy(self, z: object = None) -> Any:
        """A sympy matrix in `z`, by default `Symbol("z")`: exact if this is, else with Floats."""
        from spectralfactor.writing.export import symbolic

        if self._system.computed.exact is not None:
            return symbolic.exact_matrix(self._system.computed.exact, symbolic.variable(z))
        variable = symbolic.variable(z)
        return symbolic.rounded_matrix(
            self._system.computed.enclose(self._system.digits), self._system.digits, variable
        )

    def to_numpy(self) -> tuple[Any, Any]:
        """(num, den) in doubles: entry (i, j) is num[i, j] over den, both in descending powers of z.

        If the matrix is proper the two have one length, so they are also in ascending powers of 1/z.
        """
        return coefficient_arrays(self._system.computed, self._system.digits)

    def to_state_space(self) -> tuple[Any, Any, Any, Any]:
        """(A, B, C, D) in doubles, with C (zI - A)^-1 B + D this matrix and A of the McMillan degree.

        Raises `ExportError` if there is a pole at infinity.
        """
        return state_space(self._system)

    def to_control(self, dt: bool | float = True) -> Any:
        """A discrete-time `control.TransferFunction`. `dt` is the sampling time, or True for none."""
        dt = sampling_time(dt, self.shape)
        return control_transfer(self._system.computed.enclose(max(self._system.digits, SPARE_DIGITS)), dt)

    def to_control_ss(self, dt: bool | float = True) -> Any:
        """A minimal discrete-time `control.StateSpace`."""
        dt = sampling_time(dt, self.shape)
        return require("control", "control").ss(*self.to_state_space(), dt, remove_useless_states=False)

    def to_scipy(self, dt: bool | float = True) -> Any:
        """A discrete-time `scipy.signal.TransferFunction`. Raises `ExportError` unless this is 1x1."""
        dt = sampling_time(dt, self.shape)
        return scipy_transfer(self._system.computed.enclose(max(self._system.digits, SPARE_DIGITS)), dt)

    def to_scipy_ss(self, dt: bool | float = True) -> Any:
        """A minimal discrete-time `scipy.signal.StateSpace`."""
        dt = sampling_time(dt, self.shape)
        return require("scipy.signal", "scipy").StateSpace(*self.to_state_space(), dt=dt)

    def __format__(self, spec: str) -> str:
        """f"{W:.30}" shows every coefficient, to 30 digits."""
        if 0 in self.shape:
            return f"the empty {self.shape[0]}x{self.shape[1]} matrix"
        return as_text(
            matrix_blocks(self._system.name, self._system.computed, self._system.digits, digits_in(spec))
        )

    def __repr__(self) -> str:
        return format(self)

    def _repr_latex_(self) -> str | None:
        from spectralfactor.writing.display.latex import notebook_latex

        if 0 in self.shape:
            return None
        return notebook_latex(
            matrix_blocks(self._system.name, self._system.computed, self._system.digits, None)
        )


def to_sympy(matrix: Transfer | Matrix | Scaled, z: object = None) -> Any:
    """Any matrix of ours as a sympy matrix: W, `result.phi`, one of `result.steps`, or a lemma's witness."""
    if isinstance(matrix, Matrix | Scaled):
        matrix = Transfer(Computed.exactly(Scaled.of(matrix)), SPARE_DIGITS)
    if not isinstance(matrix, Transfer):
        raise InputError(f"to_sympy takes a matrix from spectralfactor, not {type(matrix).__name__}")
    return matrix.to_sympy(z)
