"""A spectrum that is given in state space, and its outer factor V from the witnesses."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from flint import acb, arb, arb_mat, arb_poly, ctx, fmpq, fmpq_mat, fmpq_poly, nmod_mat

from spectralfactor_invariants.certificate.newton.factor import popov_of, prove_factor
from spectralfactor_invariants.certificate.regular.numbers import Terms, matrix
from spectralfactor_invariants.certificate.regular.outer import PRIME, Fraction, Outer, Points
from spectralfactor_invariants.certificate.regular.points import eigenvalues
from spectralfactor_invariants.certificate.report import Refuted, require
from spectralfactor_invariants.certificate.source import Node
from spectralfactor_invariants.limits import current_limits


@dataclass(frozen=True)
class Model:
    """(A, B, Q, R, S) of G* Q G + G* S + S' G + R, for G = (zI - A)^-1 B. That is Phi', if `dual`."""

    data: Sequence[fmpq_mat]
    dual: bool
    is_symmetric: bool


def read_model(node: Node) -> Model:
    N = len(node["A"].items())
    current_limits().require("states", N, f"the size of {node['A'].where}")
    A, B = matrix(node["A"], N, N), matrix(node["B"], N)
    m = B.ncols()
    if "c" not in node.keys():  # noqa: SIM118
        node.only(*"ABQRS")
        Q, R, S = matrix(node["Q"], N, N), matrix(node["R"], m, m), matrix(node["S"], N, m)
        return Model((A, B, Q, R, S), False, Q.transpose() == Q and R.transpose() == R)
    dual = node.only(*"ABCD", "cov", "form")["form"].option("W*W", "WW*") == "WW*"
    C = matrix(node["C"], None, N)
    size = m if dual else C.nrows()
    D, cov = matrix(node["D"], C.nrows(), m), matrix(node["cov"], size, size)
    return Model(popov_of(A, B, C, D, cov, dual), dual, cov.transpose() == cov)


def require_same(phi: Sequence[Sequence[tuple[Terms, Terms]]], model: Model) -> None:
    """Multiply the model out, and compare. With x = 1/z, G is U(x)/q(x), and G* is U(z)'/q(z)."""
    A, B, Q, R, S = model.data
    N, n = B.nrows(), B.ncols()
    require(len(phi) == n, f"the model's spectrum is {n}x{n}")
    current_limits().require("order", 2 * N * n, "the size of Phi times its degree over one denominator")
    q, U = A.charpoly().coeffs()[::-1], [fmpq_mat(N, n)]
    for c in q[:-1]:
        U.append(A * U[-1] + B * c)
    one = [fmpq_mat([[c * int(i == j) for j in range(n)] for i in range(n)]) for c in q]
    weighted = [(Q * u + S * c).tolist() + (S.transpose() * u + R * c).tolist() for u, c in zip(U, q)]
    plain = [u.tolist() + unit.tolist() for u, unit in zip(U, one)]
    left, right = (
        [[fmpq_poly([M[k][j] for M in series]) for k in range(N + n)] for j in range(n)]
        for series in (plain, weighted[::-1])
    )
    below = fmpq_poly(q) * fmpq_poly(q[::-1])
    for i in range(n):
        for j in range(n):
            above = sum((a * b for a, b in zip(left[i], right[j])), fmpq_poly())
            row, column = (j, i) if model.dual else (i, j)
            num, den = _polynomials(*phi[row][column])
            require(num * below == den * above, f"they differ in entry ({row + 1}, {column + 1})")


def _polynomials(num: Terms, den: Terms) -> list[fmpq_poly]:
    low = min([*num, *den])
    return [fmpq_poly([f.get(k, fmpq(0)) for k in range(low, max(f, default=low) + 1)]) for f in (num, den)]


class ModelOuter(Outer):
    """V is D + C (zI - A)^-1 B. Raises `Refuted` unless the witnesses enclose it."""

    def __init__(self, model: Model, transposed: bool, outside: bool, witnesses: Node) -> None:
        self._data, self.n = model.data, model.data[1].ncols()
        self._V = prove_factor(
            lambda bits: tuple(arb_mat(M) for M in model.data),
            "discrete",
            witnesses["riccati"],
            transposed=transposed != model.dual,
            outside=outside,
            exact=lambda: model.data,
        )
        self._points: tuple[list[acb], list[acb]] | None = None

    @cached_property
    def degree(self) -> int:
        """Simple poles and zeros that are all different show that no state is spare. So does a prime."""
        require(self._points or _is_minimal(*self._data), "it is not shown that every state is needed")
        return self._data[0].nrows()

    def realization(self) -> Sequence[arb_mat]:
        return self._V.A, self._V.B, self._V.C, self._V.D

    def fractions(self) -> Iterator[Fraction]:
        """As the realization is minimal, the least denominator is A's minimal polynomial."""
        N, A = self.degree, self._data[0]
        if self._points or not self._V.poles_kept:  # where the poles are at hand, their product is quicker
            yield self._over(
                _with_roots(self._points[0] if self._points else eigenvalues(self._V.A, ctx.prec - 64))
            )
        if self._V.poles_kept:
            is_cyclic = nmod_mat(A.numer_denom()[0], PRIME).minpoly().degree() == N
            yield self._over([arb(c) for c in (A.charpoly() if is_cyclic else A.minpoly()).coeffs()[::-1]])

    def _over(self, den: list[arb]) -> Fraction:
        A, B, C, D = self.realization()
        near, power = [B], A
        while 2 * len(near) ** 2 < len(den):  # balls widen with each product, so few are chained
            near, power = near + [power * M for M in near], power * power
        far = [C]
        for _ in range(len(den) // len(near)):
            far.append(far[-1] * power)
        left, right = (
            arb_mat([row for M in blocks for row in M.tolist()])
            for blocks in (far, map(arb_mat.transpose, near))
        )
        n, table = self.n, (left * right.transpose()).tolist()  # block (a, b) is C A^(a len(near) + b) B
        products = [
            arb_poly([D[i, j], *(x for row in table[i::n] for x in row[j::n])]) * arb_poly(den)
            for i in range(n)
            for j in range(n)
        ]
        return [arb_mat(self.n, self.n, [f[k] for f in products]) for k in range(len(den))], den

    def poles(self, bits: int) -> Points:
        return [(x, (-1,) + (0,) * (self.n - 1)) for x in self._simple(bits)[0]]

    def zeros(self, bits: int) -> Points:
        return [(x, (0,) * (self.n - 1) + (1,)) for x in self._simple(bits)[1]]

    def _simple(self, bits: int) -> tuple[list[acb], list[acb]]:
        if self._points is None:
            A, B, C, D = self.realization()
            poles, F = eigenvalues(A, ctx.prec - 64), A - B * D.solve(C, nonstop=True)
            attempts = (
                eigenvalues(F, wanted) for wanted in (bits, ctx.prec)
            )  # a zero may be very near a pole
            zeros = next(
                (own for own in attempts if not any(a.overlaps(b) for a in poles for b in own)), None
            )
            if zeros is None:
                raise Refuted("a pole may be a zero too")
            self._points = poles, zeros
        return self._points


def _with_roots(points: Sequence[acb]) -> list[arb]:
    """The product of 1 - a x, over these real or upper points and their conjugates."""
    product = arb_poly([1])
    for a in points:
        product *= arb_poly([1, -a.real] if a.imag.is_zero() else [1, -2 * a.real, abs(a) ** 2])
    return list(product.coeffs())


def _is_minimal(*data: fmpq_mat) -> bool:
    """Whether the Hamiltonian realization of Phi at z = (w + 1)/(w - 1) reaches all its 2N states.

    By its symmetry it then shows them all too. Full rank modulo a prime proves full rank.
    """
    try:
        A, B, Q, _, S = (
            nmod_mat(M, PRIME) * pow(int(k), -1, PRIME) for M, k in (X.numer_denom() for X in data)
        )
        N = A.nrows()
        one = nmod_mat([[int(i == j) for j in range(N)] for i in range(N)], PRIME)
        M = (one - A).inv()
    except (ValueError, ZeroDivisionError):
        raise Refuted("the prime divides a denominator of the model") from None
    a, q = one - M * 2, M.transpose() * Q * M * 4
    x, p = M * B, M.transpose() * (Q * M * B + S) * 2
    rows: list[Any] = []
    rank, steps = -1, 2 * N // B.ncols() + 1
    while rank < 2 * N:
        for _ in range(steps):
            rows += [u + v for u, v in zip(x.transpose().tolist(), p.transpose().tolist())]
            x, p = a * x, -(a.transpose() * p + q * x)
        before, rank = rank, nmod_mat(rows, PRIME).rank()
        if rank == before:
            return False
    return True
