"""Eigenvectors by Newton's method. Only the radius that `disc_radius` then gives concludes anything."""

from __future__ import annotations

from typing import Any

import numpy as np
from flint import arb, arb_mat

from spectralfactor_invariants.certified.regular import power_of_two
from spectralfactor_invariants.certified.regular_eigenvalues import (
    Digits,
    carried,
    digits_of,
    disc_radius,
    eigen_residual,
    leading,
)
from spectralfactor_invariants.progress import report


def balanced(vectors: Any, n: int) -> tuple[Any, Any]:
    """Rows and columns of one size, and the power of two that each row was divided by.

    Those repeat after n rows, so that a companion matrix stays one.
    """
    exponents = np.zeros(len(vectors), dtype=int)
    for _ in range(3):
        step = np.resize(
            np.frexp(abs(vectors).reshape(-1, n, vectors.shape[1]).max(axis=(0, 2)))[1], len(vectors)
        )
        vectors, exponents = vectors / 2.0 ** step[:, None], exponents + step
        vectors = vectors / np.linalg.norm(vectors, axis=0)
    return vectors, np.array([power_of_two(k) for k in exponents.tolist()])


def refined(balls: arb_mat, vectors: Any, values: Any, wanted: int) -> tuple[int, list[int], arb]:
    """(bits, the parts of the eigenvalues times 2^bits, the radius of their discs), by Newton's method."""
    count, reals, N = len(values), 2 * len(values) - len(vectors), len(vectors)
    basis = np.hstack([vectors, vectors[:, reals:].conj()])
    back, gaps = np.linalg.inv(basis), values - np.r_[values, values[reals:].conj()][:, None]
    np.fill_diagonal(gaps, np.inf)
    goal = wanted + int(np.log2(np.linalg.norm(back) * N / min(abs(values).min(), 1)))
    places = max((goal + int(np.log2(N * max(float(max(map(abs, balls.entries()))), 1)))) // 16 + 2, 4)

    def moved(M: Digits, own: Any, k: int) -> Digits:
        """M plus the parts of own 2^k."""
        array = np.hstack([own.real, own[:, reals:].imag])
        place = min(max((np.frexp(abs(array).max())[1].item() + k - 46) // 16 + places, 0), places)
        M[place] += np.rint(np.ldexp(array, k + 16 * (places - place))).astype(np.int64)
        return carried(M)

    X, E = (moved(np.zeros((places + 2, len(own), N), np.int64), own, 0) for own in (vectors, values[None]))
    (F, error), before = digits_of(balls, places), np.inf
    while True:
        report(f"checking {N} eigenvalues")
        residual = eigen_residual(F, X, E, count, places)
        R, k = leading(residual)
        size = np.log2(abs(R).max()) + k - 32 * places
        if not -goal < size < before - 2:
            parts = [sum(x << 16 * j for j, x in enumerate(own)) for own in E[:, 0].T.tolist()]
            return 16 * places, parts, disc_radius(X, places, residual, error)
        Z = back @ (R[:, :count] + 1j * np.hstack([np.zeros((N, reals)), R[:, count:]]))
        X, E = moved(X, basis @ (Z / gaps), k - 32 * places), moved(E, Z.diagonal()[None], k - 32 * places)
        before = size
