"""The orthogonal T that brings T W nearest to V in least squares, and a proof that no other does better.

With M the sum of V W^H, the sum of |V - T W|^2 is a constant less 2 trace(T^T M). The best T is the polar
factor of M. If V has more rows than W, so has T, and only its columns are orthonormal. Everything runs at
flint's precision.
"""

from __future__ import annotations

from flint import arb, arb_mat, ctx

from spectralfactor.crosscheck.judge.quotient import identity, length
from spectralfactor_invariants.precision import working_precision

_STEPS = 60


def nearest_orthogonal(M: arb_mat) -> arb_mat:
    """Balls that hold a matrix with exactly orthonormal columns, near the polar factor of M.

    Newton's iteration guesses X. Each singular value of X is within |X^T X - I| of 1, so X is that near to
    its own polar factor.
    """
    m, n, bits, size = M.nrows(), M.ncols(), ctx.prec, length(M.entries())
    if m == 1 or size.is_zero():
        return identity(m, n) * (-1 if M[0, 0].mid() < 0 else 1)
    with working_precision(3 * bits):
        X = (M.mid() / size + identity(m, n) * arb(2) ** -bits).mid()  # M may be singular
        for _ in range(_STEPS):
            gram = X.transpose() * X
            defect = length((gram - identity(n, n)).entries())
            if defect < arb(2) ** -bits:
                return X + arb_mat(m, n, [arb(0, defect)] * (m * n))
            inverse = gram.solve(X.transpose(), algorithm="approx", nonstop=True).transpose().mid()
            balance = (length(inverse.entries()) / length(X.entries())).sqrt().mid()
            X = ((X * balance + inverse / balance) / 2).mid()
    return identity(m, n)  # a poor guess, but orthogonal


def most_gain(T: arb_mat, M: arb_mat, margin: arb) -> arb:
    """A bound on how much more trace(Q^T M) is for any orthogonal Q than for T. It may be infinite.

    Write M = T P + R, where P is proved positive definite, and R is about `margin` times T. No Q does better
    than T on the first term, and on the second it gains at most 2 sqrt(n) |R|.
    """
    n = M.ncols()
    upper = (T.transpose() * M + identity(n, n) * margin).mid().tolist()
    rows = [[upper[min(i, j)][max(i, j)] for j in range(n)] for i in range(n)]
    rest = length((M - T * arb_mat(rows)).entries())
    with working_precision(2 * ctx.prec):
        while rows:
            pivot, *rows = rows
            if not pivot[0] > 0:
                return arb("inf")
            rows = [[x - row[0] * y / pivot[0] for x, y in zip(row[1:], pivot[1:])] for row in rows]
    return 2 * arb(n).sqrt() * rest
