"""Enclose the minimal factor from Phi and the placement alone, with no use of the stated W.

Theorem 1 says that the factor exists. At each point its rows w have valuations v(w V_j) at least its
indices, and they kill Phi's kernel. Write w = g u / den, where g / den has the lowest index at each finite
point. Then u is a polynomial row of known degree, and the conditions are linear in its coefficients. A
ball solve that succeeds shows that they have one solution for each normalisation, and encloses it.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import reduce
from math import prod

from flint import acb, acb_poly, arb, arb_mat, arb_poly, fmpq, fmpz_poly
from sympy.polys.matrices import DomainMatrix

from spectralfactor_invariants.certificate.balls import bounds, cholesky, nonzero, norm, solve, spread_product
from spectralfactor_invariants.certificate.decimals import Coefficients
from spectralfactor_invariants.certificate.placement import Placement
from spectralfactor_invariants.certificate.plane import Plane
from spectralfactor_invariants.certificate.polynomials import Column, degree
from spectralfactor_invariants.certificate.spectrum import Spectrum
from spectralfactor_invariants.progress import report


class Enclosure:
    """For a Phi that is not zero. Unknown k n + i is the coefficient of z^k in entry i of u."""

    def __init__(self, phi: Spectrum, placement: Placement) -> None:
        self.phi, self.placement = phi, placement
        self.degree = -sum(site.root.count * site.indices[0] for site in placement.sites)
        self.unknowns = phi.n * (self.degree + 1)
        self.kernel = [_primitive(vector) for vector in placement.origin.local.kernel]
        # Column j of W(anchor) depends on earlier ones just when a vector of its kernel ends at j.
        anchor, n, domain = placement.anchor, phi.n, phi.field.domain
        values = [
            [vector[j].eval(anchor or 0) if j in vector else domain.zero for j in reversed(range(n))]
            for vector in (phi.at(anchor).kernel if self.kernel else [])
        ]
        ends = DomainMatrix(values, (len(values), n), domain).rref(method="GJ")[1]
        self.pivots = [j for j in range(n) if n - 1 - j not in ends]

    def enclose(self, bits: int) -> Coefficients:
        """Each numerator over the monic least common denominator, in the variable of the file."""
        report(f"enclosing W: {self.unknowns} coefficients a row, at {bits} bits")
        n, r, anchor, plane = self.phi.n, self.phi.rank, self.placement.anchor, self.placement.plane
        g, den = self._scalar(Plane(plane.field, False), bits)
        scale = arb(1) if anchor is None else den(anchor) / nonzero(g(anchor))
        A = arb_mat([*self._normalising(), *self._conditions(bits)])
        u = solve(A, arb_mat([[int(i == j) for j in range(r)] for i in range(A.nrows())])).transpose()
        rows = (cholesky(self._gram(u, g * scale, den, bits)) * u).tolist()
        entries = [row[j::n] for row in rows for j in range(n)]
        if plane.continuous:
            entries = (arb_mat(entries) * _powers_in_s(self.degree)).tolist()
            (g, den), scale = self._scalar(plane, bits), scale * self._gain_in_s(bits)
        g *= scale
        below = [bounds(c) for c in den.coeffs()]
        above = (g * self._with_known_zeros(entry, *divmod(k, n)) for k, entry in enumerate(entries))
        return [[([bounds(c) for c in next(above).coeffs()], below) for _ in range(n)] for _ in range(r)]

    def _with_known_zeros(self, entry: list[arb], i: int, j: int) -> arb_poly:
        """A row stays within the block of its pivot, and at the anchor it is zero left of that pivot."""
        if self.phi.block_of[j] != self.phi.block_of[self.pivots[i]]:
            return arb_poly([])
        at_zero, at_infinity = (1, -1) if self.placement.plane.continuous else (0, None)
        if j < self.pivots[i] and self.placement.anchor in (at_zero, at_infinity):
            entry[0 if self.placement.anchor == at_zero else -1] = arb(0)
        return arb_poly(entry)

    def _scalar(self, plane: Plane, bits: int) -> tuple[arb_poly, arb_poly]:
        """The monic numerator and denominator of the scalar that has W's lowest index at each point."""
        above, below = list[arb_poly](), list[arb_poly]()
        for site in sorted(self.placement.sites, key=lambda site: site.root.box.angle):
            if (k := site.indices[0]) and not plane.is_infinite(site):
                a = plane.enclose(site, bits)
                factor = arb_poly([-a.real, 1] if site.root.count == 1 else [norm(a), -2 * a.real, 1])
                (above if k > 0 else below).append(factor ** abs(k))
        return spread_product(above), spread_product(below)

    def _gain_in_s(self, bits: int) -> arb:
        """(1 - s)(z - a) is (1 + a) times a monic factor in s, or 2 for a = -1. Infinity leaves 1 - s."""

        def gains() -> Iterator[arb]:
            for site in self.placement.others:
                a = site.root.enclose(bits) + 1
                gain = arb(2) if site.whole == -1 else a.real if site.root.count == 1 else norm(a)
                yield nonzero(gain) ** site.indices[0]

        return prod(gains(), start=arb(-1) ** self.placement.infinity.indices[0])

    def _normalising(self) -> Iterator[list[arb]]:
        """At the anchor, the pivot columns of u are the identity. At infinity, its leading coefficients."""
        anchor, zero = self.placement.anchor, arb(0)
        weights = [
            arb(int(k == self.degree) if anchor is None else anchor**k) for k in range(self.degree + 1)
        ]
        for pivot in self.pivots:
            yield [weight if i == pivot else zero for weight in weights for i in range(self.phi.n)]

    def _conditions(self, bits: int) -> Iterator[list[arb]]:
        known: dict[int, dict[int, acb_poly]] = {}

        def enclosed(V: Column) -> dict[int, acb_poly]:
            """With a largest coefficient near 1, so that no condition drowns the others."""
            if id(V) not in known:
                balls = {i: self.phi.field.enclose_all(f, bits) for i, f in V.items()}
                size = max(c.abs_upper() for f in balls.values() for c in f.coeffs())
                known[id(V)] = {
                    i: acb_poly(f * arb(2) ** -(size.man_exp()[1] + size.bits())) for i, f in balls.items()
                }
            return known[id(V)]

        for vector in self.kernel:
            order = self.degree + max(map(degree, vector.values())) + 1
            yield from ([x.real for x in row] for row in self._vanishing(enclosed(vector), acb(0), order))
        for site in self.placement.sites:
            for column, index in zip(site.local.columns, site.indices):
                if order := index - site.indices[0]:
                    for row in self._vanishing(
                        enclosed(column), site.root.enclose(bits), order, site.infinite
                    ):
                        yield [x.real for x in row]
                        if site.root.count == 2:
                            yield [x.imag for x in row]

    def _vanishing(
        self, V: dict[int, acb_poly], at: acb, order: int, infinite: bool = False
    ) -> list[list[acb]]:
        """u V has a zero of this order. At infinity the variable is 1/z, which reverses u."""
        rows = [[acb(0)] * self.unknowns for _ in range(order)]
        for i, f in V.items():
            series = _taylor(f, at, order)
            for k in range(self.degree + 1):
                for row, x in zip(rows, series):
                    row[(self.degree - k if infinite else k) * self.phi.n + i] = x
                series = [at * x + lower for x, lower in zip(series, [acb(0), *series])]
        return rows

    def _gram(self, u: arb_mat, g: arb_poly, den: arb_poly, bits: int) -> arb_mat:
        """The constant G with Phi = W0* G W0 for W0 = g u / den, from one point where Phi has its rank."""
        phi, x, rows = self.phi, self.phi.regular_point, u.tolist()

        def divide(at: arb, B: arb_mat) -> arb_mat:
            """(W0(at)^T \\ B)^T."""
            A = arb_mat([[arb_poly(row[j :: phi.n])(at) for row in rows] for j in range(phi.n)])
            return solve(A * (g(at) / nonzero(den(at))), B).transpose()

        value, below = arb_mat(phi.n, phi.n), phi.d.eval(x)
        for place, f in phi.N.items():
            value[place] = phi.field.enclose(f.eval(x) / below, bits)
        return divide(arb(x), divide(arb(fmpq(1, x)), value))


def _primitive(vector: Column) -> Column:
    """Without the common factor, which would only add redundant conditions."""
    common = reduce(lambda a, b: a.gcd(b), sorted(vector.values(), key=degree))
    return {i: f.exquo(common) for i, f in vector.items()}


def _taylor(f: acb_poly, at: acb, count: int) -> list[acb]:
    if at.is_zero():
        return [f[k] for k in range(count)]
    found = [f(at)]
    for k in range(1, count):
        f = f.derivative() * acb(fmpq(1, k))
        found.append(f(at))
    return found


def _powers_in_s(m: int) -> arb_mat:
    """Row k holds the coefficients of (1 - s)^m z^k, for z = (1 + s)/(1 - s)."""
    return arb_mat([(fmpz_poly([1, 1]) ** k * fmpz_poly([1, -1]) ** (m - k)).coeffs() for k in range(m + 1)])
