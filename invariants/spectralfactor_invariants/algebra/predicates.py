"""Exact tests on the form of a matrix."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from spectralfactor_invariants.algebra.protocols import Matrix, Rational, Scaled


def is_polynomial(G: Matrix) -> bool:
    return all(x.is_polynomial for x in G.entries())


def is_laurent(G: Matrix) -> bool:
    return all(x.is_laurent for x in G.entries())


def is_constant(G: Matrix) -> bool:
    return all(x.is_constant for x in G.entries())


def is_monomial(x: Rational) -> bool:
    """Whether x is a non-zero constant times a whole power of z."""
    return bool(x) and x.is_laurent and x.min_degree == x.max_degree


def is_diagonal(G: Matrix) -> bool:
    """Whether G is square, with non-zero entries just on its diagonal."""
    height, width = G.shape
    return height == width and all(bool(G[i, j]) == (i == j) for i in range(height) for j in range(width))


def is_canonic(D: Matrix) -> bool:
    """Diagonal and monic, each numerator dividing the next, and each denominator the one before."""
    diagonal = D.diagonal_entries()
    return (
        is_diagonal(D)
        and all(d.num.leading == 1 for d in diagonal)
        and not any(b.num % a.num or a.den % b.den for a, b in pairwise(diagonal))
    )


def are_inverse(A: Matrix, B: Matrix) -> bool:
    """Whether A B = I."""
    return A.shape == B.shape[::-1] and A.identity(A.shape[0]) == A @ B


def are_scaled_inverse(A: Scaled, B: Scaled) -> bool:
    """Whether A B = I."""
    return A.shape == B.shape[::-1] and _equal(A @ B, A.core.identity(A.shape[0]))


def is_gram(W: Scaled, Phi: Matrix) -> bool:
    """Whether W is real and Phi = W* W."""
    return all(is_positive(x, Phi) for x in (*W.left, *W.right)) and _equal(W.star() @ W, Phi)


def is_isometry(U: Scaled) -> bool:
    """Whether U is real and U* U = I."""
    return is_gram(U, U.core.identity(U.shape[1]))


def is_para_unitary(V: Scaled) -> bool:
    return V.shape[0] == V.shape[1] and is_isometry(V)


def is_positive(x: Any, like: Matrix) -> bool:
    """Whether the scalar x is positive. `like` is any matrix; it lends its arithmetic."""
    return like.of([[x]])[0, 0].num.ball(16)[0] > 0


def _equal(A: object, B: object) -> bool:
    return A == B
