"""Q and the real number fields. sympy does the arithmetic, and every sign comes from an enclosure."""

from __future__ import annotations

from functools import lru_cache
from typing import Any, TypeAlias

from flint import arb, arb_poly, fmpq
from sympy import QQ, Dummy, Poly

from spectralfactor_invariants.certificate.balls import Imprecise, bounds, decide, nonzero
from spectralfactor_invariants.certificate.document import Coordinates, FieldName
from spectralfactor_invariants.certificate.polynomials import (
    Element,
    Polynomial,
    degree,
    polynomial,
    to_flint,
    to_sympy,
)
from spectralfactor_invariants.certificate.report import require

Interval: TypeAlias = tuple[Element, Element]

_T = Dummy("t")


@lru_cache(maxsize=16)
def real_roots(f: Polynomial) -> list[Interval]:
    """An open interval or a point that isolates each real root of a rational polynomial, ascending."""
    return list(f.sqf_part().intervals(sqf=True, fast=True))


class Field:
    """The field that a file names, once that is proved to be one. No name stands for Q."""

    def __init__(self, name: FieldName | None) -> None:
        self.domain: Any = QQ
        self.is_rational = name is None
        self.modulus, self.isolating = polynomial([1, 0], QQ), (QQ(-1), QQ(1))
        if name is not None:
            modulus = polynomial(map(to_sympy, name.modulus), QQ)
            require(degree(modulus) > 1, "the modulus has a degree below 2")
            self.modulus = modulus.monic()
            require(self.modulus.is_irreducible, "the modulus is reducible")
            roots = real_roots(modulus)
            require(0 <= name.root < len(roots), "the modulus has no real root with that number")
            self.isolating = roots[name.root]
            self.domain = QQ.algebraic_field((Poly(self.modulus.to_list(), _T, domain=QQ), _T))
        self._narrow = self.isolating

    def element(self, coordinates: Coordinates) -> Element:
        require(
            len(coordinates) <= degree(self.modulus), "a number has more coordinates than its field's degree"
        )
        values = list(map(to_sympy, coordinates))
        return values[0] if self.is_rational else self.domain(values)

    def polynomial(self, coefficients: list[Coordinates]) -> Polynomial:
        return polynomial(map(self.element, coefficients), self.domain)

    def coordinates(self, x: Element) -> list[Element]:
        return [x] if self.is_rational else x.to_list() or [QQ(0)]

    def is_root(self, x: Element, f: Polynomial, isolating: Interval) -> bool:
        """Whether x is the root of the rational polynomial f that one of `real_roots(f)` isolates."""
        low, high = (self.sign(x - end) for end in isolating)
        return low == -high and not polynomial(f.to_list(), self.domain).eval(x)

    def sign(self, x: Element) -> int:
        if not x:
            return 0
        positive = (
            x > 0 if self.is_rational else decide(lambda bits: nonzero(self._value(x, bits)) > 0, "a sign")
        )
        return 1 if positive else -1

    def enclose(self, x: Element, bits: int) -> arb:
        """x, to nearly the working precision `bits`, however much its coordinates cancel."""
        if self.is_rational:
            return arb(to_flint(x))

        def attempt(finer: int) -> arb:
            value = self._value(x, finer)
            if value.rel_accuracy_bits() < bits - 32:
                raise Imprecise
            return value

        return decide(attempt, "the value of an algebraic number", bits)

    def enclose_all(self, f: Polynomial, bits: int) -> arb_poly:
        return arb_poly([self.enclose(c, bits) for c in reversed(f.to_list())])

    def largest(self, f: Polynomial) -> fmpq:
        """The size of the largest coefficient, or a close bound from above if it is irrational."""
        if self.is_rational:
            return to_flint(f.max_norm())
        sizes = decide(lambda bits: [bounds(abs(c))[1] for c in self.enclose_all(f, bits).coeffs()], "a size")
        return max(sizes, default=fmpq(0))

    def _value(self, x: Element, bits: int) -> arb:
        *irrational, last = (arb(to_flint(c)) for c in self.coordinates(x))
        return arb_poly([last, *irrational[::-1]])(self._generator(bits)) if irrational else last

    def _generator(self, precision: int) -> arb:
        """Quadratic interval refinement: cut into parts, and keep the one at which the secant points.

        The number of parts is squared after a success, and falls back to its square root after a failure.
        """
        (low, high), f, bits = self._narrow, self.modulus.eval, 1
        while (high - low) * 2**precision > abs(low):
            step, at_low = (high - low) / 2**bits, f(low)
            guess = 2**bits * at_low / (at_low - f(high))
            start = low + step * (guess.numerator // guess.denominator)
            if f(start) * at_low < 0:
                high, bits = start, (bits + 1) // 2
            elif f(start + step) * at_low > 0:
                low, bits = start + step, (bits + 1) // 2
            else:
                low, high, bits = start, start + step, 2 * bits
        self._narrow = low, high
        return arb(to_flint(low)).union(arb(to_flint(high)))
