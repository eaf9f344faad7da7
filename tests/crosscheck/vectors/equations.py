"""A check of a Riccati vector that uses nothing of the way it was built."""

from flint import fmpq, fmpq_mat

from spectralfactor.algebra.linear import solve


def solves(vector):
    A, B, Q, R, S, X = (
        fmpq_mat([list(map(fmpq, row)) for row in rows])
        for rows in (*map(vector.problem.get, "ABQRS"), vector.expected["exact_X"])
    )
    At, Bt = A.transpose(), B.transpose()
    if vector.task == "riccati":
        H, L, rest = R + Bt * X * B, Bt * X * A + S.transpose(), At * X * A - X + Q
    else:
        H, L, rest = R, Bt * X + S.transpose(), At * X + X * A + Q
    return X.transpose() == X and rest == L.transpose() * fmpq_mat(solve(H.tolist(), L.tolist()))
