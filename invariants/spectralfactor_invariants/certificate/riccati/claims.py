"""The claims in the result file of a Riccati equation, in the order in which they are proved."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import cache

from flint import arb, arb_mat, fmpq

from spectralfactor_invariants.certificate.balls import Imprecise, bounds, decide
from spectralfactor_invariants.certificate.field import Field
from spectralfactor_invariants.certificate.newton.matrices import sized
from spectralfactor_invariants.certificate.newton.riccati import prove_riccati
from spectralfactor_invariants.certificate.polynomials import Polynomial, polynomial
from spectralfactor_invariants.certificate.proof import Proof
from spectralfactor_invariants.certificate.report import Report, require
from spectralfactor_invariants.certificate.riccati.document import (
    Decimals,
    Document,
    Eigenvalue,
    read_document,
)
from spectralfactor_invariants.certificate.riccati.eigenvalues import Roots, is_stable
from spectralfactor_invariants.certificate.riccati.equation import Equation, Exact, Numbers, blocks, is_zero
from spectralfactor_invariants.certificate.riccati.subspace import Subspace, is_definite
from spectralfactor_invariants.errors import UndecidedError

# X and K to about that many bits, or as well as they are known.
Truth = Callable[[int], tuple[arb_mat, ...]]

STATEMENTS = {
    "field": "The equation's entries lie in the stated real field",
    "symmetric": "Q and R are symmetric, and R is invertible if time is continuous",
    "rank": "R + B'XB, or R, has the stated rank, and K is the stated one of the optimal gains",
    "solution": "The equation has a solution whose closed loop is stable or on the boundary",
    "closed_loop": "That solution is stabilizing, or is maximal and on the boundary, as stated",
    "exact": "The exact X and K are that solution",
    "eigenvalues": "A - BK has the listed eigenvalues, sides and multiplicities, to the stated digits",
    "radii": "Each decimal of X and K is within its radius of the true entry",
    "digits": "Those radii give the stated digits",
}


def verify_riccati(data: object) -> Report:
    document = read_document(data)
    proof = Proof(STATEMENTS, document.header.unchecked)
    return proof.run(_Run(document, proof).check_all)


class _Run:
    def __init__(self, document: Document, proof: Proof) -> None:
        self.document, self.claim = document, proof.claim
        self.bits = 128 + 8 * (document.header.digits + document.n)

    def check_all(self) -> None:
        document, n, m = self.document, self.document.n, self.document.m
        with self.claim("field"):
            field = Field(document.field)
            numbers = Numbers(field, [field.element(x) for x in document.radicals])
            shapes = {"A": (n, n), "B": (n, m), "Q": (n, n), "R": (m, m), "S": (n, m)}
            A, B, Q, R, S = (numbers.matrix(document.top[name], *shape) for name, shape in shapes.items())
        with self.claim("symmetric"):
            require(is_zero(Q - Q.transpose()) and is_zero(R - R.transpose()), "Q or R is not symmetric")
            require(not document.header.continuous or R.det(), "R is singular")
        with self.claim("rank"):
            equation = self.regular(Equation(A, B, Q, R, S, document.header.continuous, field), numbers)
        truth = self.check_solution(equation)
        poly, exact = None, None
        if document.is_exact:
            with self.claim("exact"):
                exact = (
                    numbers.matrix(document.top["exact_X"], n, n),
                    numbers.matrix(document.top["exact_K"], m, n),
                )
                poly = self.check_exact(equation, *exact)
        if document.eigenvalues is not None:
            with self.claim("eigenvalues", needed=False):
                roots = self.roots(equation, equation.determinant if poly is None else poly)
                self.check_eigenvalues(roots, document.eigenvalues, halved=poly is None)
        with self.claim("radii", needed=False):
            for k, stated in enumerate((document.X, document.K)):
                if exact is None:
                    _check_radii(stated, truth, k, self.bits)
                else:
                    _check_exact_radii(stated, exact[k], field)
        with self.claim("digits", needed=False):
            for stated in (document.X, document.K):
                allowed = (max(map(abs, stated.values)) or 1) / fmpq(10) ** document.header.digits
                require(max(stated.radii) <= allowed, f"a radius of {stated.name} is too large")

    def regular(self, equation: Equation, numbers: Numbers) -> Equation:
        """The equation with a charge on its free inputs N, which has the same X and K.

        Its pencil has M V = E V F with F stable, so its X has X x = p on the columns (x, p, u) of V. Then
        M (0, 0, N) = E V J, in the first pencil, says that R + B'XB and A'XB + S are zero on N. So the charge
        is never paid: N^T K = N^T Y. The regular equation's H is invertible, so N is the whole kernel.
        """
        document, n, m = self.document, equation.n, equation.m
        witness, nearest = document.witnesses.get("free_inputs"), document.top.get("K_nearest_to")
        if witness is None:
            require(document.rank == m and nearest is None, "the certificate shows no free input")
            return equation
        free, states = m - document.rank, len(witness.only("N", "V", "F", "J")["F"].items())
        require(0 < free == len(sized(witness["N"], m)[0].items()), "the free inputs show another rank")
        require(not equation.continuous and states <= n, "there cannot be such free motions")
        shapes = {"N": (m, free), "V": (2 * n + m, states), "F": (states, states), "J": (states, free)}
        N, V, F, J = (numbers.matrix(witness[name], *shape) for name, shape in shapes.items())
        Y, charge = numbers.matrix(document.top["K_nearest_to"], m, n), N * N.transpose()
        cross = Y.transpose() * charge
        regular = replace(equation, Q=equation.Q + cross * Y, R=equation.R + charge, S=equation.S + cross)
        (M, E), first = regular.pencil, equation.pencil[0]
        require(N.rank() == free, "the free inputs are not independent")
        require(is_zero(M * V - E * V * F), "the free motions are not stationary under that gain")
        require(is_stable(F.charpoly(), equation.field), "the free motions do not come to rest")
        require(is_zero(first[:, 2 * n :] * N - E * V * J), "an input that is said to be free is not")
        return regular

    def roots(self, equation: Equation, poly: Polynomial) -> Roots:
        hints = [value.hint for value in self.document.eigenvalues or ()]
        return Roots(poly, hints, equation.field, equation.continuous)

    def check_solution(self, equation: Equation) -> Truth:
        """There is at most one such solution: a stabilizing one always, and a maximal one by its name."""
        witness, on_boundary = self.document.witnesses.get("newton"), self.document.on_boundary
        if witness is not None:
            with self.claim("solution"):
                proved = prove_riccati(
                    equation.balls, "continuous" if equation.continuous else "discrete", witness
                )
            with self.claim("closed_loop", needed=False):
                require(not on_boundary, "it is stabilizing")
            return lambda bits: (proved.X, proved.K)
        with self.claim("solution"):
            roots = self.roots(equation, equation.determinant)
            truth = cache(Subspace(equation, roots).enclose)
            self.bits = decide(lambda bits: truth(bits) and bits, "the solution", self.bits)
        with self.claim("closed_loop"):
            touches = any(hint.on_boundary for hint in roots.hints)
            require(on_boundary == touches, "it is on the boundary" if touches else "it is stabilizing")
            maximal = not touches or decide(lambda bits: is_definite(truth(bits)[2]), "a sign", self.bits)
            require(maximal, "R + B'XB, or R, has a negative eigenvalue")
        return truth

    def check_exact(self, equation: Equation, X: Exact, K: Exact) -> Polynomial:
        """Returns det(zI - A + BK). No other solution has a closed loop that is stable or on the boundary."""
        (M, E), F = equation.pencil, equation.A - equation.B * K
        graph = blocks([equation.identity(equation.n)], [X], [-K])
        require(is_zero(X - X.transpose()), "X is not symmetric")
        require(is_zero(M * graph - E * graph * F), "they do not solve the equation")
        poly = polynomial(F.charpoly(), equation.field.domain)
        found = decide(self.roots(equation, poly).enclose, "the eigenvalues", self.bits)
        require(sum(root.multiplicity for root in found) == equation.n, "their closed loop is unstable")
        return poly

    def check_eigenvalues(self, roots: Roots, listed: list[Eigenvalue], halved: bool) -> None:
        """With `halved`, the polynomial is the pencil's, which has each root on the boundary twice."""
        unit = fmpq(1, 100) ** self.document.header.digits

        def attempt(bits: int) -> None:
            for k, (root, stated) in enumerate(zip(roots.enclose(bits), listed), 1):
                count = root.multiplicity // (1 + (halved and root.on_boundary))
                require(not stated.is_unstable, f"eigenvalue {k} has another side")
                require(stated.multiplicity == count, f"eigenvalue {k} has multiplicity {count}")
                size = stated.real**2 + stated.imag**2
                require(stated.radius**2 <= unit * (size or 1), f"the radius of eigenvalue {k} is too large")
                for ball, value in ((root.ball.real, stated.real), (root.ball.imag, stated.imag)):
                    _require_within(ball, value, stated.radius, f"eigenvalue {k}")

        decide(attempt, "the eigenvalues", self.bits)


def _check_radii(stated: Decimals, truth: Truth, which: int, start: int) -> None:
    widths: list[fmpq] = []

    def attempt(bits: int) -> None:
        balls = truth(bits)[which].entries()
        widths.append(max(high - low for low, high in map(bounds, balls)))
        if widths[-2:-1] == widths[-1:]:
            raise UndecidedError(f"undecided: a radius of {stated.name} is too tight for this certificate")
        # An entry that is plainly wrong counts before one that is too close to call.
        for is_lenient in (True, False):
            for k, (ball, value, radius) in enumerate(zip(balls, stated.values, stated.radii)):
                _require_within(ball, value, radius, _place(stated, k), is_lenient)

    decide(attempt, f"the radii of {stated.name}", start)


def _check_exact_radii(stated: Decimals, exact: Exact, field: Field) -> None:
    for k, (x, value, radius) in enumerate(zip(exact.to_list_flat(), stated.values, stated.radii)):
        low, high = (field.sign(x - field.element([end])) for end in (value - radius, value + radius))
        require(low >= 0 >= high, f"{_place(stated, k)} is not within its radius")


def _place(stated: Decimals, k: int) -> str:
    return f"entry ({k // stated.width + 1}, {k % stated.width + 1}) of {stated.name}"


def _require_within(ball: arb, value: fmpq, radius: fmpq, what: str, is_lenient: bool = False) -> None:
    low, high = bounds(ball)
    require(
        radius >= 0 and low <= value + radius and value - radius <= high, f"{what} is not within its radius"
    )
    if not is_lenient and not (value - radius <= low and high <= value + radius):
        raise Imprecise
