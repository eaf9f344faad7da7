"""A rational matrix in a result, such as W: call it, print it, or export it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeAlias

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.roots import Root, roots_of
from spectralfactor.algebra.scaled import Scaled
from spectralfactor.algebra.structure import Structure
from spectralfactor.certified.computed import Computed
from spectralfactor.errors import InputError, NotExactError
from spectralfactor.io.display.report import digits_in, matrix_blocks
from spectralfactor.io.display.text import as_text
from spectralfactor.io.evaluation import evaluate
from spectralfactor.io.export import ExportError
from spectralfactor.io.export.doubles import SPARE_DIGITS, coefficient_arrays
from spectralfactor.io.export.systems import control_transfer, sampling_time, scipy_transfer
from spectralfactor.io.extras import require
from spectralfactor.io.points import points

# Points (None is infinity) and the structural indices there. Every pole and zero is among them.
Sites: TypeAlias = Sequence[tuple[Root | None, tuple[int, ...]]]


class Transfer:
    """W, its inverse, or another matrix that we computed."""

    def __init__(
        self,
        computed: Computed,
        digits: int,
        *,
        sites: Sites | None = None,
        name: str = "G",
    ) -> None:
        self._computed = computed
        self._digits = digits
        self._known_sites = sites
        self._name = name

    @property
    def shape(self) -> tuple[int, int]:
        return self._computed.shape

    @property
    def is_exact(self) -> bool:
        return self._computed.exact is not None

    def __call__(self, x: object) -> Any:
        """The value at x, as an mpmath matrix. Raises `PoleError` at a pole."""
        return evaluate(self._computed, x, self._digits)

    def poles(self) -> Any:
        """The finite poles as a complex numpy array, each as often as its multiplicity."""
        return self._finite_points(-1)

    def zeros(self) -> Any:
        """The finite zeros, where the rank drops, as a complex numpy array with multiplicity."""
        return self._finite_points(1)

    def to_sympy(self, z: object = None) -> Any:
        """A sympy matrix in `z`, by default `Symbol("z")`: exact if this is, else with Floats."""
        from spectralfactor.io.export import symbolic

        if self._computed.exact is not None:
            return symbolic.exact_matrix(self._computed.exact, symbolic.variable(z))
        variable = symbolic.variable(z)
        return symbolic.rounded_matrix(self._computed.enclose(self._digits), self._digits, variable)

    def to_numpy(self) -> tuple[Any, Any]:
        """(num, den) in doubles: entry (i, j) is num[i, j] over den, both in descending powers of z.

        If the matrix is proper the two have one length, so they are also in ascending powers of 1/z.
        """
        return coefficient_arrays(self._computed, self._digits)

    def to_state_space(self) -> tuple[Any, Any, Any, Any]:
        """(A, B, C, D) in doubles, with C (zI - A)^-1 B + D this matrix and A of the McMillan degree.

        Raises `ExportError` if there is a pole at infinity.
        """
        from spectralfactor.io.export.realization import realize

        poles = [(root, indices) for root, indices in self._sites if indices[0] < 0]
        finite = [(root, indices) for root, indices in poles if root is not None]
        if len(finite) < len(poles):
            raise ExportError(
                f"{self._name} is improper (it has a pole at infinity), so it has no state-space realization"
            )
        return realize(self._computed, finite, self._digits)

    def to_control(self, dt: bool | float = True) -> Any:
        """A discrete-time `control.TransferFunction`. `dt` is the sampling time, or True for none."""
        dt = sampling_time(dt, self.shape)
        return control_transfer(self._computed.enclose(max(self._digits, SPARE_DIGITS)), dt)

    def to_control_ss(self, dt: bool | float = True) -> Any:
        """A minimal discrete-time `control.StateSpace`."""
        dt = sampling_time(dt, self.shape)
        return require("control", "control").ss(*self.to_state_space(), dt, remove_useless_states=False)

    def to_scipy(self, dt: bool | float = True) -> Any:
        """A discrete-time `scipy.signal.TransferFunction`. Raises `ExportError` unless this is 1x1."""
        dt = sampling_time(dt, self.shape)
        return scipy_transfer(self._computed.enclose(max(self._digits, SPARE_DIGITS)), dt)

    def to_scipy_ss(self, dt: bool | float = True) -> Any:
        """A minimal discrete-time `scipy.signal.StateSpace`."""
        dt = sampling_time(dt, self.shape)
        return require("scipy.signal", "scipy").StateSpace(*self.to_state_space(), dt=dt)

    def __format__(self, spec: str) -> str:
        """f"{W:.30}" shows every coefficient, to 30 digits."""
        if 0 in self.shape:
            return f"the empty {self.shape[0]}x{self.shape[1]} matrix"
        return as_text(matrix_blocks(self._name, self._computed, self._digits, digits_in(spec)))

    def __repr__(self) -> str:
        return format(self)

    def _repr_latex_(self) -> str | None:
        from spectralfactor.io.display.latex import notebook_latex

        if 0 in self.shape:
            return None
        return notebook_latex(matrix_blocks(self._name, self._computed, self._digits, None))

    @cached_property
    def _sites(self) -> Sites:
        if self._known_sites is not None:
            return self._known_sites
        if self._computed.exact is None:
            raise NotExactError(
                f"the poles and zeros of {self._name} are not known exactly on the certified route; "
                'use method="exact", or export its coefficients'
            )
        structure = Structure(self._computed.exact.core)
        finite = [(root, indices) for prime, indices in structure.finite.items() for root in roots_of(prime)]
        return [*finite, (None, structure.at_infinity)] if structure.rank else []

    def _finite_points(self, sign: int) -> Any:
        numpy, found = require("numpy", "numpy"), points(self._sites, sign, self._digits)
        values = [
            complex(point) for point in found if not point.is_infinite for _ in range(point.multiplicity)
        ]
        return numpy.array(values, dtype=complex)


def to_sympy(matrix: Transfer | Matrix | Scaled, z: object = None) -> Any:
    """Any matrix of ours as a sympy matrix: W, `result.phi`, one of `result.steps`, or a lemma's witness."""
    if isinstance(matrix, Matrix | Scaled):
        matrix = Transfer(Computed.exactly(Scaled.of(matrix)), SPARE_DIGITS)
    if not isinstance(matrix, Transfer):
        raise InputError(f"to_sympy takes a matrix from spectralfactor, not {type(matrix).__name__}")
    return matrix.to_sympy(z)
