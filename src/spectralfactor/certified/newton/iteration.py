"""Newton's method for a Riccati equation: residuals in balls, corrections in short floating point.

Nothing here is trusted. It looks for an X0, a K0 and an L that `proof.prove` accepts.
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from flint import arb

from spectralfactor.certified.newton.dense import BallMatrix, as_kind
from spectralfactor.certified.newton.doubling import guesses
from spectralfactor.certified.newton.equation import Data, Equation
from spectralfactor.certified.newton.guesses import (
    DOUBLE,
    Guess,
    GuessFailed,
    exactly,
    guess_of,
    inverse,
    log2,
)
from spectralfactor.certified.newton.proof import Proof, Residual, prove
from spectralfactor.certified.newton.slices import two_to
from spectralfactor.certified.newton.stability import prove_stable
from spectralfactor.certified.newton.stein import Stein
from spectralfactor.ledger import Ledger
from spectralfactor.progress import report
from spectralfactor_invariants.certified.newton import check_riccati
from spectralfactor_invariants.limits import current_limits
from spectralfactor_invariants.precision import rising_precisions, working_precision

_PATIENCE = 5  # steps that gain next to nothing, as on the boundary, before giving up
_MOST_STEPS = 16  # beyond this many, longer corrections are cheaper


def guess_bits(effort: int) -> int:
    return 64 << effort if effort else DOUBLE


class Solver:
    """An equation whose stabilizing solution is proved to exist, and the closest proof so far."""

    def __init__(self, equation: Equation, proof: Proof, short: int, ledger: Ledger) -> None:
        self.equation = equation
        self.ledger = ledger
        self._short = short
        self._keep(proof)

    @staticmethod
    def find(
        equation: Equation, bits: int, effort: int, ledger: Ledger, start: Guess = None
    ) -> Solver | None:
        """None proves nothing. `start` is a guess of X, as a ball matrix, to try before our own."""
        short, time = guess_bits(effort), equation.time
        bits = min(max(bits, short + 32), current_limits().precision_bits)
        report(f"guessing a Riccati solution at {short} bits")
        with working_precision(short), np.errstate(all="ignore"), suppress(GuessFailed):
            data = equation.at(bits)
            kind, rough = type(data.A), Data(*(guess_of(M, short) for M in data))
            for X in guesses(rough, time) if start is None else [guess_of(start, short)]:
                with suppress(GuessFailed):
                    X = (X + X.T) * 0.5
                    moved = rough.moved(X, time)
                    K = inverse(moved.R) @ moved.S.T
                    with working_precision(short + 32):
                        newton = _Newton(equation, exactly(kind, X), exactly(kind, K), short, short)
                    newton.patience *= 1 if start is None else 8
                    return Solver(equation, newton.prove(bits), short, ledger)
        return None

    def at(self, bits: int) -> Proof:
        """A proof from residuals of at least this precision. Raises `UndecidedError` at the cap."""
        with working_precision(bits), np.errstate(all="ignore"):
            goal = "enclosing the Riccati solution"
            shorts = rising_precisions(max(2 * self._short, bits // 8), goal)
            if bits > _MOST_STEPS * self._short:
                self._short = next(shorts)
            while self.proof.bits < bits:
                newton = _Newton(self.equation, self.proof.X0, self.proof.K0, self._short, self.proof.bits)
                try:
                    self._keep(newton.prove(bits))
                except GuessFailed:
                    self._short = next(shorts)
            return self.proof

    def _keep(self, proof: Proof) -> None:
        self.ledger.run("Riccati equation", check_riccati, proof)
        self.proof = proof


@dataclass(frozen=True)
class _Derivative:
    """What a correction needs, as guesses: the closed loop's powers, G^-1 and B."""

    stein: Stein
    inverse: Guess
    B: Guess


class _Newton:
    """X and K are good to about `known` bits. Corrections have `short` bits."""

    def __init__(self, equation: Equation, X: BallMatrix, K: BallMatrix, short: int, known: int) -> None:
        self.equation, self.time = equation, equation.time
        self.X, self.K = X, K
        self.short, self.known = short, known
        self.patience = _PATIENCE
        self.scales = arb(0), arb(0)
        self.derivative: _Derivative | None = None

    def prove(self, bits: int) -> Proof:
        """An ill-conditioned equation needs a smaller residual than was asked for, so there are two tries."""
        proof = self._attempt(bits)
        if proof is None:
            bits += 2 * self.short + 64
            self.derivative = None
            proof = self._attempt(bits)
        if proof is None:
            raise GuessFailed
        return proof

    def _attempt(self, bits: int) -> Proof | None:
        report(f"refining a Riccati solution to {bits} bits")
        data = self.equation.at(bits)
        kind = type(data.A)
        with working_precision(bits):
            self.X, self.K = (as_kind(kind, M).mid() for M in (self.X, self.K))
            residual = self._converge(data, bits)
            derivative = self.derivative or self._differentiate(residual)
            with working_precision(self.short):
                L = derivative.stein.lyapunov_factor()
            stability = prove_stable(data.A - data.B @ self.K, L, self.time)
            if stability is None:
                return None
            # No residual counts as less than a rounding error, which another formula for it might make.
            Z, E = (M.widened(s * two_to(-bits)) for M, s in zip((residual.Z, residual.E), self.scales))
            return prove(replace(residual, Z=Z, E=E), stability, exactly(kind, derivative.inverse), bits)

    def _converge(self, data: Data, bits: int) -> Residual:
        """Each residual is taken only as precisely as the next correction can use."""
        before = math.inf
        while True:
            self.known = min(self.known + self.short, bits)
            with working_precision(self.known):
                residual = Residual.at(data, self.X, self.K, self.time)
                error = self._error(residual)
            if error == -math.inf:
                if self.known == bits:
                    return residual
                continue
            with working_precision(min(self.known + self.short, bits)):
                if before - error < self.short / 2:
                    self.patience -= before - error < 4
                    if self.patience < 0:
                        raise GuessFailed
                    residual = self._with_its_gain(residual)
                    self.derivative = None
                self._correct(residual, self.derivative or self._differentiate(residual))
            before = error

    def _error(self, residual: Residual) -> float:
        """log2 of the residuals, relative to their terms. That is -inf if rounding explains them."""
        a, b, q, r, s = (M.norm() for M in residual.data)
        x, k = self.X.norm(), self.K.norm()
        f = a + b * k
        of_Z, of_E = (x * f, b * x) if self.time == "continuous" else (x * (1 + f * f), b * x * f)
        scales = of_Z + q + k * (s + r * k), of_E + s + r * k
        self.scales = scales[0].max(self.scales[0]), scales[1].max(self.scales[1])
        errors = [
            log2(M.norm()) - log2(scale)
            for M, scale in zip((residual.Z, residual.E), self.scales)
            if log2(M.norm()) > log2(4 * M.rad + scale * two_to(2 - self.known))
        ]
        return max(errors, default=-math.inf)

    def _with_its_gain(self, residual: Residual) -> Residual:
        """Far from the solution, K must follow X before the derivative is taken again."""
        k = _exponent(residual.E)
        with working_precision(self.short):
            step = inverse(guess_of(residual.G, self.short)) @ guess_of(residual.E, self.short, -k)
        self.K = (self.K + exactly(type(self.K), step, k)).mid()
        return Residual.at(residual.data, self.X, self.K, self.time)

    def _differentiate(self, residual: Residual) -> _Derivative:
        A, B = residual.data[:2]
        with working_precision(self.short + 32):
            F = A - B @ self.K
        with working_precision(self.short):
            F, G, B = (guess_of(M, self.short) for M in (F, residual.G, B))
            self.derivative = _Derivative(Stein.of(F, self.time), inverse(G), B)
        return self.derivative

    def _correct(self, residual: Residual, derivative: _Derivative) -> None:
        k, kind = _exponent(residual.Z, residual.E), type(self.X)
        with working_precision(self.short):
            Y = derivative.stein.solve(guess_of(residual.Z, self.short, -k))
            Y = (Y + Y.T) * 0.5
            H = derivative.B.T @ Y if self.time == "continuous" else derivative.B.T @ Y @ derivative.stein.F
            step = derivative.inverse @ (guess_of(residual.E, self.short, -k) + H)
        self.X, self.K = (self.X + exactly(kind, Y, k)).mid(), (self.K + exactly(kind, step, k)).mid()


def _exponent(*matrices: BallMatrix) -> int:
    largest = max(log2(M.norm()) for M in matrices)
    return round(largest) if math.isfinite(largest) else 0
