"""Exact degrees of a model's factor, found without multiplying the model out.

The rank of a rational matrix modulo a prime is at most its true rank. So a prime can prove that a rank is
full, or that a degree is large. Anything less is left to exact arithmetic.
"""

from __future__ import annotations

from typing import Any

from flint import fmpq_mat, nmod_mat

from spectralfactor.algebra.models import Lags, Popov
from spectralfactor.certified.regular.models import PRIME, Realized, constants, modular, spanned

_POINT = 0x2545F4914F6CDD1D  # any number that is unlikely to be a pole modulo the prime


def _popov_modulo(model: Realized) -> tuple[Any, ...] | None:
    """(A, B, Q, R, S) modulo the prime, for Phi or its transpose."""
    data = [x.modulo(PRIME) for x in constants(model)]
    images: list[Any] = [x for x in data if x is not None]
    if len(images) < len(data):
        return None
    if isinstance(model, Popov):
        return tuple(images)
    A, B, C, D, cov = images
    if model.dual:
        A, B, C, D = (M.transpose() for M in (A, C, B, D))
    return A, B, C.transpose() * cov * C, D.transpose() * cov * D, C.transpose() * cov * D


def _identity(n: int) -> nmod_mat:
    one = nmod_mat(n, n, PRIME)
    for i in range(n):
        one[i, i] = 1
    return one


def degree_at_least(model: Realized) -> int:
    """A lower bound on W's McMillan degree, which is nearly always the degree itself.

    At z = (w + 1)/(w - 1), Phi has a Hamiltonian realization. If the rows (x, p) span its reachable states,
    then x p' - p x' has the rank of its Hankel matrix, which is twice W's degree.
    """
    if (data := _popov_modulo(model)) is None:
        return 0
    (A, B, Q, _, S), one = data, _identity(model.A.shape[0])
    try:
        M = (one - A).inv()
    except ZeroDivisionError:
        return 0
    a, b, N = one - M * 2, M * B, A.nrows()
    q, s = M.transpose() * Q * M * 4, M.transpose() * (Q * b + S) * -2
    upper = [x + y for x, y in zip(a.transpose().tolist(), (-q).tolist())]
    H = modular(upper + [[0] * N + row for row in (-a).tolist()])
    start = modular([x + y for x, y in zip(b.transpose().tolist(), (-s).transpose().tolist())])
    basis = spanned(start, H, modular)
    if len(basis) in (0, 2 * N):
        return len(basis) // 2
    half = modular([row[:N] for row in basis]) * modular([row[N:] for row in basis]).transpose()
    return int((half - half.transpose()).rank()) // 2


def degree_exceeds(model: Realized, degree: int) -> bool:
    """Whether Phi's first entry is proved to have more than this degree, as a function of t = z + 1/z.

    A function of that degree makes every larger Loewner matrix (f(t) - f(u))/(t - u) singular.
    """
    if degree >= model.A.shape[0] or (data := _popov_modulo(model)) is None:
        return False
    (A, B, Q, _, S), one = data, _identity(model.A.shape[0])
    b, s = (modular([row[:1] for row in M.tolist()]) for M in (B, S))

    def sample(z: int) -> tuple[int, Any]:
        x, y = ((one * w - A).solve(b) for w in (z, pow(z, -1, PRIME)))
        return z + pow(z, -1, PRIME), (y.transpose() * (Q * x + s) + s.transpose() * x)[0, 0]

    try:
        samples = [sample((_POINT + k) % PRIME) for k in range(2 * degree + 2)]
    except ZeroDivisionError:
        return False
    loewner = [[(f - g) / (t - u) for u, g in samples[::2]] for t, f in samples[1::2]]
    return bool(modular(loewner).rank() > degree)


def last_lag_is_regular(lags: Lags) -> bool:
    image = lags.R[-1].modulo(PRIME)
    return bool(image is not None and image.det()) or bool(lags.R[-1].rational.det())


def lag_degree(lags: Lags) -> int:
    """W's McMillan degree: the rank of the block Hankel matrix of the lags after R[0].

    Its nullity is that of the Toeplitz matrix of the last k lags, from the k at which that stops growing.
    """
    n, d, nullity = lags.R[0].shape[0], len(lags.R) - 1, 0
    if last_lag_is_regular(lags):
        return n * d
    for k in range(1, d + 1):
        last = [lag.rational.tolist() for lag in lags.R[: -k - 1 : -1]]
        rows = [
            [0] * (n * j) + [x for lag in last[: k - j] for x in lag[i]] for j in range(k) for i in range(n)
        ]
        before, nullity = nullity, n * k - fmpq_mat(rows).rank()
        if nullity == before:
            break
    return n * d - nullity
