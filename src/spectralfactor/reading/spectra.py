"""Build a spectrum, exactly, from the forms in which people have one.

Each function returns the matrix Phi and nothing else: the form of its factor is chosen in `factorize`.
Spectra can be added with `+`. Whether one is positive is decided when it is factored.
"""

from __future__ import annotations

from spectralfactor.algebra.linear import identity, transpose
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.errors import InputError
from spectralfactor.messages import at
from spectralfactor.problems import bounded
from spectralfactor.reading.matrices import to_matrix
from spectralfactor.reading.models import arma, coefficient_matrices, fitted, shape, square, state_space
from spectralfactor.reading.options import read_form
from spectralfactor.reading.systems import transfer_matrix
from spectralfactor.reading.values import to_constants
from spectralfactor_invariants.limits import Limits, applied


def matrix(value: object, *, limits: Limits | None = None) -> Matrix:
    """An exact rational matrix of any shape, from text, nested lists, an array, sympy or a system."""
    with applied(limits):
        return to_matrix(value, "the matrix")


def from_lags(lags: object, *, limits: Limits | None = None) -> Matrix:
    """Phi = R0 + the sum of (Rk z^-k + Rk^T z^k), for lags = [R0, R1, ...]: numbers or square matrices.

    With Rk = E[y(t + k) y(t)^T] this is the spectral density of y, and the factor in the form "WW*" is
    the filter that makes y from white noise.
    """
    with applied(limits):
        R = coefficient_matrices(lags, "lags")
        height, width = shape(R[0])
        if height != width:
            raise InputError(
                f"each lag must be square, and lags[0] is {height}x{width}; give a list of numbers or of "
                "matrices, or an array whose first axis is the lag"
            )
        entries = (
            bounded.laurent([r[i][j] for r in reversed(R)] + [r[j][i] for r in R[1:]], 1 - len(R))
            for i in range(width)
            for j in range(width)
        )
        with at("lags"):
            return bounded.matrix(entries, width)


def from_factor(G: object, *, cov: object = None, form: str = "W*W", limits: Limits | None = None) -> Matrix:
    """Phi = G* cov G, or G cov G* in the form "WW*". G is any rational matrix, and cov is I by default."""
    with applied(limits):
        factor = to_matrix(G, "G")
        right = factor if read_form(form) == "W*W" else factor.star()
        n = len(right.rows)
        if n == 0:
            return Matrix.zero(right.width, right.width)
        weighted = right
        if cov is not None:
            given = to_constants(cov, "cov")
            weight = (
                Matrix.diagonal(given[0] * n)
                if shape(given) == (1, 1)
                else Matrix.of(fitted(cov, "cov", n, n))
            )
            weighted = bounded.product(weight, right)
        with at("phi"):
            return bounded.product(right.star(), weighted)


def from_arma(
    ar: object = None, ma: object = None, cov: object = None, *, limits: Limits | None = None
) -> Matrix:
    """The spectral density of y(t) + A1 y(t-1) + ... = B0 e(t) + B1 e(t-1) + ..., where cov = E[e e^T].

    ar = [1, A1, ...] and ma = [B0, B1, ...] hold numbers or matrices, from lag 0 on. So the model
    y(t) = 0.5 y(t-1) + e(t) has ar = [1, -0.5]. The result is H cov H*, with H the transfer matrix from
    e to y, and agrees with `from_lags`. Its factor in the form "WW*" is the innovations model.
    """
    with applied(limits):
        A = None if ar is None else coefficient_matrices(ar, "ar")
        B = None if ma is None else coefficient_matrices(ma, "ma")
        n = len((A or B or [to_constants(1 if cov is None else cov, "cov")])[0])
        A, B = A or [identity(n)], B or [identity(n)]
        if A[0] != identity(n):
            raise InputError(
                f"ar must start with {'1' if n == 1 else 'the identity'}, the coefficient of y(t), and go on "
                "with those of y(t-1), ... on the same side: y(t) = 0.5 y(t-1) + e(t) has ar = [1, -0.5]"
            )
        if len(B[0]) != n:
            raise InputError(f"ma[0] has {len(B[0])} rows, and must have {n} to fit ar")
        return from_factor(arma(A, B), cov=cov, form="WW*")


def from_state_space(
    A: object,
    B: object,
    C: object,
    D: object = None,
    *,
    cov: object = None,
    form: str = "W*W",
    limits: Limits | None = None,
) -> Matrix:
    """`from_factor` for G = D + C (zI - A)^-1 B. D is 0 by default."""
    with applied(limits):
        return from_factor(state_space(A, B, C, D), cov=cov, form=form)


def from_system(
    system: object, *, cov: object = None, form: str = "W*W", limits: Limits | None = None
) -> Matrix:
    """`from_factor` for a discrete-time system of python-control or scipy.signal."""
    with applied(limits):
        return from_factor(transfer_matrix(system), cov=cov, form=form)


def from_riccati(
    A: object, B: object, Q: object, R: object, S: object = None, *, limits: Limits | None = None
) -> Matrix:
    """The Popov function G* Q G + G* S + S^T G + R, with G = (zI - A)^-1 B. S is 0 by default.

    The arguments are those of X = A^T X A - (A^T X B + S) (R + B^T X B)^-1 (B^T X A + S^T) + Q.
    """
    with applied(limits):
        a = square(A, "A")
        n = len(a)
        G = state_space(a, B, identity(n))
        q, r = fitted(Q, "Q", n, n), fitted(R, "R", G.width, G.width)
        s = fitted(0 if S is None else S, "S", n, G.width)
        weight = Matrix.of(x + y for x, y in zip(q + transpose(s), s + r))
        stacked = Matrix(G.rows + Matrix.identity(G.width).rows, G.width)
        with at("phi"):
            return bounded.product(stacked.star(), bounded.product(weight, stacked))
