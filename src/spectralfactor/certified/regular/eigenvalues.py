"""The eigenvalues of a real matrix in balls, where they can be proved simple and not zero.

Let X be real and invertible, and let E be real and normal, in blocks of size one and two. Then X^-1 F X is
within r = |X^-1| |F X - X E| of E. By the theorem of Bauer and Fike, discs of radius r around E's
eigenvalues hold one of F's each, if they do not meet. A disc that is centred on the axis holds a real one.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb, arb_mat

from spectralfactor.algebra.roots import Location, Side
from spectralfactor.certified.newton.guesses import GuessFailed, finite, inverse, log2
from spectralfactor.certified.newton.slices import Slices, shifted, two_to
from spectralfactor.ledger import Ledger
from spectralfactor.progress import report
from spectralfactor_invariants.certified.regular_eigenvalues import check_eigenvalues
from spectralfactor_invariants.errors import UndecidedError
from spectralfactor_invariants.precision import rising_precisions, working_precision

_WORST_CONDITION = 2.0**30


@dataclass(frozen=True)
class ProvedEigenvalues:
    """Each ball holds one eigenvalue of F. The real ones come first, and the others stand for a pair.

    X holds the real parts of their eigenvectors, and then the imaginary parts that are not zero.
    """

    F: arb_mat
    X: arb_mat
    balls: list[acb]
    bits: int


class Eigenvalues:
    """`enclose(bits)` gives the matrix to about that many bits. Raises `GuessFailed`."""

    def __init__(self, enclose: Callable[[int], arb_mat], bits: int, ledger: Ledger) -> None:
        self._enclose, self._ledger = enclose, ledger
        report("finding eigenvalues in doubles")
        F, self.bits, self._balls = enclose(bits), 0, list[acb]()
        if not F.nrows():
            return
        try:
            values, vectors = np.linalg.eig(np.array(list(map(float, F.entries()))).reshape(F.nrows(), -1))
        except np.linalg.LinAlgError:
            raise GuessFailed from None
        own = np.r_[np.flatnonzero(values.imag == 0), np.flatnonzero(values.imag > 0)]
        self.real_count = 2 * len(own) - len(values)
        vectors, self._shifts = _balanced(vectors[:, own].astype(complex))
        self._guesses, self._basis = self._with_conjugates(values[own]), self._with_conjugates(vectors)
        self._inverse = inverse(self._basis)
        self._gaps = self._guesses[: len(own)] - self._guesses[:, None]
        np.fill_diagonal(self._gaps, np.inf)
        # Each eigenvalue will be shown to lie this near its guess. Such discs meet neither each other nor 0.
        self._reach = np.minimum(abs(self._gaps).min(axis=0), abs(values[own])) / 4
        condition = np.linalg.norm(self._inverse)
        if not (condition < _WORST_CONDITION and self._reach.min() > 2.0**-44 * max(1, abs(values).max())):
            raise GuessFailed
        self._guard = 12 + math.ceil(math.log2(condition / abs(values).min() * len(values)))
        with working_precision(64):
            self._X = Slices.of_doubles(self._in_parts(vectors))
            self._values = Slices.of_doubles(self._in_parts(values[own][None]))
        self._reached = 0.0
        self._improve(bits)

    def locations(self, side: Side, reflected: bool) -> list[Location]:
        """The eigenvalues, or 1 over their conjugates. The caller knows their side."""
        return [_Eigenvalue(self, k, side, reflected) for k in range(len(self._balls))]

    def balls(self, bits: int) -> list[acb]:
        """The real and upper eigenvalues, each to a relative accuracy of `bits`."""
        if self._balls and bits > self.bits:
            try:
                self._improve(bits)
            except GuessFailed:
                raise UndecidedError("undecided: the poles and zeros could not be refined") from None
        return self._balls

    def _improve(self, wanted: int) -> None:
        precisions = rising_precisions(wanted + self._guard, "enclosing the poles and zeros")
        while self.bits < wanted:
            bits = next(precisions)
            with working_precision(bits + 24):
                F = shifted(self._enclose(bits), self._shifts - self._shifts[:, None])
                radius = self._radius(self._refine(Slices.of_balls(F), bits))
                balls = self._discs(radius)
                reached = math.floor(min(log2(abs(x)) for x in balls) - log2(radius)) - 2
                if reached >= wanted:
                    witness = ProvedEigenvalues(F, self._X.balls(), balls, bits + 24)
                    self._ledger.run("Poles and zeros", check_eigenvalues, witness)
                    self._balls, self.bits = balls, reached

    def _refine(self, F: Slices, bits: int) -> Slices:
        """Newton's method on all the eigenvectors at once. Returns the last residual, F X - X E."""
        before = -math.inf
        while True:
            report(f"refining {F.shape[0]} eigenvalues: {int(self._reached)} of {bits} bits")
            with working_precision(min(int(self._reached) + 110, bits + 24)):
                residual = (F @ self._X - self._X @ self._blocks()).widened(two_to(-bits - 8))
                self._reached = -log2(residual.norm())
                if self._reached >= min(bits, -log2(F.rad * self._X.norm()) - 4):
                    return residual
                if self._reached < before + 8:
                    raise GuessFailed
                before, scale = self._reached, int(self._reached)
                Z = self._inverse @ self._from_parts(residual.doubles(scale))
                steps = self._basis @ (Z / self._gaps), Z.diagonal()[None]
                dX, dE = (Slices.of_doubles(finite(self._in_parts(x)), -scale) for x in steps)
                self._X, self._values = (self._X + dX).mid(), (self._values + dE).mid()

    def _blocks(self) -> Slices:
        """E, from the real parts of the eigenvalues and then the imaginary parts."""
        N, count = self._X.shape[0], len(self._reach)
        own, re, im = np.arange(count), np.arange(self.real_count, count), np.arange(count, N)
        parts, E = self._values.slices[:, 0], np.zeros((len(self._values.slices), N, N))
        E[:, own, own], E[:, im, im] = parts[:, own], parts[:, re]
        E[:, re, im], E[:, im, re] = parts[:, im], -parts[:, im]
        return Slices(E, self._values.top)

    def _radius(self, residual: Slices) -> arb:
        """Four times |X^-1| |F X - X E|, which leaves room for a checker whose rounding differs."""
        with working_precision(80):
            Z = Slices.of_doubles(inverse(self._X.doubles()))
            if not 4 * (Slices.identity(Z.shape[0]) - Z @ self._X).norm() < 1:
                raise GuessFailed
            return (8 * Z.norm() * residual.norm()).upper()

    def _discs(self, radius: arb) -> list[acb]:
        parts, count, error = self._values.balls().entries(), len(self._reach), arb(0, radius)
        imag = [arb(0)] * self.real_count + [y + error for y in parts[count:]]
        balls = [acb(x + error, y) for x, y in zip(parts, imag)]
        if not all(
            abs(x - complex(g)) < reach for x, g, reach in zip(balls, self._guesses, self._reach.tolist())
        ):
            raise GuessFailed
        return balls

    def _with_conjugates(self, own: Any) -> Any:
        return np.concatenate([own, own[..., self.real_count :].conj()], axis=-1)

    def _in_parts(self, own: Any) -> Any:
        return np.hstack([own.real, own[:, self.real_count :].imag])

    def _from_parts(self, parts: Any) -> Any:
        own = parts[:, : len(self._reach)].astype(complex)
        own[:, self.real_count :] += 1j * parts[:, len(self._reach) :]
        return own


def _balanced(vectors: Any) -> tuple[Any, Any]:
    """The vectors with row i over 2^shifts[i], so that rows and columns are all of one size; and those."""
    shifts = np.zeros(len(vectors), dtype=np.int64)
    for _ in range(3):
        step = np.frexp(abs(vectors).max(axis=1))[1]
        with np.errstate(all="ignore"):
            vectors, shifts = vectors * np.ldexp(1.0, -step)[:, None], shifts + step
            vectors = finite(vectors / np.linalg.norm(vectors, axis=0))
    return vectors, shifts


class _Eigenvalue(Location):
    def __init__(self, source: Eigenvalues, k: int, side: Side, reflected: bool) -> None:
        super().__init__(side, k < source.real_count)
        self._source, self._k, self._reflected = source, k, reflected

    def ball(self, bits: int) -> acb:
        value = self._source.balls(bits + 4)[self._k]
        if not self._reflected:
            return value
        with working_precision(bits + 16):
            return 1 / value.conjugate()
