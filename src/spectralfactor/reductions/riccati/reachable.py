"""What the input reaches: the modes that it misses, and the shortest motions from rest back to rest.

The motions are those of a deadbeat feedback. Their states are a basis of the reachable subspace.
"""

from __future__ import annotations

from dataclasses import dataclass

from flint import fmpq, nmod_mat

from spectralfactor.algebra.roots import Root
from spectralfactor.reductions.riccati.equation import Equation, own_roots
from spectralfactor.reductions.riccati.exact import PRIME, Exact, require_short_minors


@dataclass(frozen=True)
class UnreachableMode:
    """Y B = 0 and Y A = hidden Y, for Y of full row rank. `mode` is an unstable eigenvalue of `hidden`."""

    equation: Equation
    Y: Exact
    hidden: Exact
    mode: Root


def unreachable_mode(equation: Equation) -> UnreachableMode | None:
    """None if (A, B) is stabilizable."""
    Y = unreached(equation.A, equation.B)
    hidden = Y @ equation.A[:, [next(j for j, x in enumerate(row) if x) for row in Y.rows]]
    modes = (root for root, _ in own_roots(hidden.charpoly(), equation.time) if root.side != "inside")
    return next((UnreachableMode(equation, Y, hidden, mode) for mode in modes), None)


def unreached(A: Exact, B: Exact) -> Exact:
    """The rows y with y A^k B = 0 for every k, in reduced echelon form.

    Modulo a prime there are at least as many. So if those lift to short fractions that A keeps among
    themselves and that B does not move, they are all, and no long number is ever formed.
    """
    a, b = A.modular, B.modular
    if a is not None and b is not None:
        Y = Exact([[_fraction(int(x)) for x in row] for row in _unreached_modulo(a, b)], A.width)
        if not Y @ B and Exact.blocks([Y], [Y @ A]).rank == Y.height:
            return Y
    return _krylov(A, B)[0].T.kernel().T.echelon[0]


def _unreached_modulo(a: nmod_mat, b: nmod_mat) -> list[list[int]]:
    """Each round doubles the number of steps that the reached rows cover."""
    n, step = a.nrows(), a.transpose()
    reached, rank = b.transpose().rref()
    known = 0
    while known < rank < n:
        rows = reached.entries()[: rank * n]
        more = (nmod_mat(rank, n, rows, PRIME) * step).entries()
        known, step = rank, step * step
        reached, rank = nmod_mat(2 * rank, n, rows + more, PRIME).rref()
    basis, nullity = reached.nullspace()
    return [list(map(int, row)) for row in basis.transpose().rref()[0].tolist()[:nullity]]


def _fraction(residue: int) -> fmpq:
    """The shortest fraction with this residue, by Euclid's algorithm."""
    a, b, s, t = PRIME, residue, 0, 1
    while 2 * b * b > PRIME:
        a, b, s, t = b, a % b, t, s - a // b * t
    return fmpq(b, t)


def _krylov(A: Exact, B: Exact) -> tuple[Exact, Exact, list[int]]:
    """[B, AB, ...], up to a block that adds nothing, with its echelon form and pivots."""
    blocks, steps = [B], -(-A.width // B.width)
    while True:
        while len(blocks) <= min(steps, A.width):
            blocks.append(A @ blocks[-1])
            require_short_minors(A.width, blocks[-1])
        krylov = Exact.blocks(blocks)
        reduced, pivots = krylov.echelon
        if not pivots or pivots[-1] < krylov.width - B.width:
            return krylov, reduced, pivots
        steps *= 2


def motions(A: Exact, B: Exact) -> list[Exact]:
    """For each input, the columns (x_t, u_t) of a shortest motion x_(t+1) = A x_t + B u_t from 0 to 0.

    Input j's is the first relation between A^k b_j and the columns before it in [B, AB, ...]. Together
    the columns are a basis of the pairs (x, u) whose x can be reached.
    """
    n, m = B.height, B.width
    krylov, reduced, pivots = _krylov(A, B)
    identity, found = Exact.identity(krylov.width), []
    for j in range(m):
        last = next(k for k in range(j, krylov.width, m) if k not in pivots)
        relation = identity[:, [last]] - identity[:, pivots] @ reduced[:, [last]]
        x, steps = Exact.zero(n, 1), []
        for k in reversed(range(last // m + 1)):
            u = relation[k * m : (k + 1) * m, :]
            steps.append(Exact.blocks([x], [u]))
            x = A @ x + B @ u
        found.append(Exact.blocks(steps))
    return found
