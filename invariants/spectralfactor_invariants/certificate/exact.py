"""Prove that an exact W = diag(sqrt(squares)) M/d is the minimal factor for the regions.

Phi = W* W fixes the sum of the valuations of W's largest minors at a and at 1/a. So it is enough to show
that W's indices are no lower than the placement's, which takes exact divisions only.
"""

from __future__ import annotations

from itertools import pairwise
from math import prod

from flint import arb
from sympy import QQ

from spectralfactor_invariants.certificate.balls import Bounds, bounds
from spectralfactor_invariants.certificate.decimals import Coefficients
from spectralfactor_invariants.certificate.document import Coordinates, ExactForm
from spectralfactor_invariants.certificate.field import Field
from spectralfactor_invariants.certificate.placement import Placement
from spectralfactor_invariants.certificate.polynomials import (
    Element,
    Polynomial,
    Quotient,
    degree,
    dot,
    in_z,
    linear,
    mirrored,
    polynomial,
    remove,
    to_flint,
)
from spectralfactor_invariants.certificate.report import require
from spectralfactor_invariants.certificate.roots import owners
from spectralfactor_invariants.certificate.spectrum import Spectrum


class ExactFactor:
    """The exact form, as r rows for Phi = W* W. Building it proves that it is a real rational matrix.

    `core` is in the variable of the file, and M and d are in z.
    """

    def __init__(
        self, form: ExactForm, core: list[list[list[list[Coordinates]]]], phi: Spectrum, continuous: bool
    ) -> None:
        self.phi, self.field = phi, Field(form.field)
        self._image = self.field.element(form.embedding)
        embedded = self.field.is_root(self._image, phi.field.modulus, phi.field.isolating)
        require(embedded, "the embedding is not the generator of Phi's field")
        self.squares = [self.field.element(x) for x in form.squares]
        require(len(self.squares) == phi.rank, f"there must be {phi.rank} squares")
        require(all(self.field.sign(x) > 0 for x in self.squares), "a square is not positive")
        self._factors = [self.field.polynomial(f) for f in form.factors]
        self.core = [[self._entry(*entry) for entry in row] for row in core]
        d = self._lift(phi.d)
        rows = [{j: in_z(f) if continuous else f for j, f in enumerate(row) if f[0]} for row in self.core]
        fits = not any(d.rem(den) for row in rows for _, den in row.values())
        require(fits, "a denominator does not divide Phi's")
        M = [{j: num * d.exquo(den) for j, (num, den) in row.items()} for row in rows]
        power = max(map(degree, [d, *(f for row in M for f in row.values())]))
        self._in_z = M, d
        self._in_reciprocal = (
            [{j: mirrored(f, power) for j, f in row.items()} for row in M],
            mirrored(d, power),
        )

    def check_product(self) -> None:
        (M, _), (M_star, d_star), channels = self._in_z, self._in_reciprocal, range(self.phi.n)
        left = [{k: row[j] for k, row in enumerate(M_star) if j in row} for j in channels]
        right = [
            {k: row[j].mul_ground(self.squares[k]) for k, row in enumerate(M) if j in row} for j in channels
        ]
        for i in channels:
            for j in range(i + 1):
                found, N = dot(left[i], right[j], self.field.domain), self.phi.N.get((i, j))
                require(
                    found == self._lift(N) * d_star if N else not found, f"entry ({i + 1}, {j + 1}) differs"
                )

    def check_indices(self, placement: Placement) -> None:
        """On the circle there is nothing to show: any factor has half of Phi's indices there."""
        whole = prod(self._factors, start=polynomial([1], self.field.domain))
        require(whole == self._lift(self.phi.singular), "the factors do not multiply to the right polynomial")
        sites = [site for site in placement.others if site.side != "circle"]
        found = owners(self.field, self._factors, [site.root for site in sites])
        z = linear(0, self.field.domain)
        groups = {(k, site.local, site.indices): (site, self._factors[k]) for site, k in zip(sites, found)}
        for site, factor in [(placement.origin, z), (placement.infinity, z), *groups.values()]:
            M, d = self._in_reciprocal if site.infinite else self._in_z
            pole = remove(d, self._lift(site.local.divisor))[0]
            for column, index in zip(site.local.columns, site.indices):
                if index + pole > 0:
                    V, divisor = {i: self._lift(f) for i, f in column.items()}, factor ** (index + pole)
                    holds = not any(dot(row, V, self.field.domain).rem(divisor) for row in M)
                    where = "infinity" if site.infinite else site.root.box.where
                    require(holds, f"W does not have the indices {list(site.indices)} at {where}")

    def check_representative(self, anchor: int | None) -> None:
        """Call this after `check_indices`, which shows that W has no pole or zero at the anchor."""
        M, d = self._in_reciprocal if anchor is None else self._in_z
        x = anchor or 0
        order, rest = remove(d, linear(x, self.field.domain))
        pivots, divisor = [], linear(x, self.field.domain) ** order
        for row in M:
            values = ((j, f.exquo(divisor).eval(x)) for j, f in row.items())
            j, value = next((j, value) for j, value in values if value)
            require(self.field.sign(value * rest.eval(x)) > 0, "a pivot is negative")
            pivots.append(j)
        require(all(a < b for a, b in pairwise(pivots)), "W is not an echelon matrix there")

    def enclose(self, bits: int) -> Coefficients:
        """Those that are rational are given exactly."""
        one = self.field.domain.one
        return [
            [(self._scaled(num, square, bits), self._scaled(den, one, bits)) for num, den in row]
            for row, square in zip(self.core, self.squares)
        ]

    def _entry(self, above: list[Coordinates], below: list[Coordinates]) -> Quotient:
        num, den = self.field.polynomial(above), self.field.polynomial(below)
        require(degree(den) == len(below) - 1 and den.LC() == den.dom.one, "a denominator is not monic")
        require(not degree(num.gcd(den)), "an entry is not in lowest terms")
        return num, den

    def _scaled(self, f: Polynomial, square: Element, bits: int) -> list[Bounds]:
        found: list[Bounds] = []
        scale: arb | None = None
        for c in reversed(f.to_list()):
            *irrational, last = self.field.coordinates(square * c * c)
            size = None if irrational else QQ.exsqrt(last)
            if size is None:
                scale = self.field.enclose(square, bits).sqrt() if scale is None else scale
                found.append(bounds(scale * self.field.enclose(c, bits)))
            else:
                value = self.field.sign(c) * to_flint(size)
                found.append((value, value))
        return found

    def _lift(self, f: Polynomial) -> Polynomial:
        """A polynomial over Phi's field, written in W's."""
        domain = self.field.domain
        if self.phi.field.domain == QQ:
            return polynomial(f.to_list(), domain)
        values = (polynomial(self.phi.field.coordinates(c), domain).eval(self._image) for c in f.to_list())
        return polynomial(values, domain)
