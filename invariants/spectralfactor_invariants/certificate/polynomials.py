"""What sympy's dense polynomials lack. Coefficients are in descending powers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import add
from typing import Any, TypeAlias, TypeVar

from flint import fmpq, fmpq_poly, fmpz, fmpz_poly
from sympy import QQ
from sympy.polys.polyclasses import DMP

T = TypeVar("T")
Polynomial: TypeAlias = Any  # a DMP in one variable
Element: TypeAlias = Any  # an element of its domain
Quotient: TypeAlias = tuple[Polynomial, Polynomial]
Column: TypeAlias = dict[int, Polynomial]  # the entries that are not zero


def to_sympy(x: fmpq | fmpz) -> Element:
    """sympy's rationals are FLINT's only if it knows the version that is installed."""
    return x if isinstance(x, QQ.dtype) else QQ(int(x.numerator), int(x.denominator))


def to_flint(x: Element) -> fmpq:
    return x if isinstance(x, fmpq) else fmpq(int(x.numerator), int(x.denominator))


def polynomial(coefficients: Iterable[Element], domain: Any) -> Polynomial:
    return DMP.from_list(list(coefficients), 0, domain)


def cleared(polynomials: Sequence[Polynomial]) -> list[Any]:
    """Over Q, one positive multiple of them all, as FLINT's whole polynomials, which divide much faster.

    A monic one becomes primitive, so that it divides over Z whatever it divides over Q.
    """
    if any(f.dom != QQ for f in polynomials):
        return list(polynomials)
    found = [fmpq_poly(list(map(to_flint, f.to_list()[::-1]))) for f in polynomials]
    multiple = reduce(fmpz.lcm, (f.denom() for f in found), fmpz(1))
    return [(f * multiple).numer() for f in found]


def restored(f: Any, domain: Any) -> Polynomial:
    """One of FLINT's polynomials, or one from `cleared`, as sympy's."""
    if isinstance(f, fmpz_poly | fmpq_poly):
        return polynomial(map(to_sympy, fmpq_poly(f).coeffs()[::-1]), domain)
    return f


def linear(root: int, domain: Any) -> Polynomial:
    """z - root."""
    return polynomial([1, -root], domain)


def degree(f: Polynomial) -> int:
    """The degree; 0 for the zero polynomial."""
    return int(max(f.degree(), 0))


def shifted(f: Polynomial, power: int) -> Polynomial:
    """z^power f."""
    return f * linear(0, f.dom) ** power if power else f


def mirrored(f: Polynomial, power: int) -> Polynomial:
    """z^power f(1/z), for a power that is at least the degree."""
    return shifted(polynomial(f.to_list()[::-1], f.dom), power - degree(f)) if f else f


def in_z(quotient: Quotient) -> Quotient:
    """A quotient of polynomials in s, at s = (z - 1)/(z + 1). Lowest terms stay lowest terms."""
    power, domain = max(map(degree, quotient)), quotient[0].dom
    above, below = linear(1, domain), linear(-1, domain)

    def substituted(f: Polynomial) -> Polynomial:
        found, weight = polynomial([], domain), below ** (power - degree(f))
        for c in f.to_list():
            found, weight = found * above + weight.mul_ground(c), weight * below
        return found

    return substituted(quotient[0]), substituted(quotient[1])


def remove(f: Polynomial, divisor: Polynomial) -> tuple[int, Polynomial]:
    """(k, f / divisor^k) for the largest k. f is not zero, and the divisor is not constant."""
    quotient, remainder = divmod(f, divisor)
    if remainder:
        return 0, f
    twice, rest = remove(quotient, divisor * divisor)
    quotient, remainder = divmod(rest, divisor)
    return (2 * twice + 1, rest) if remainder else (2 * twice + 2, quotient)


def dot(a: Column, b: Column, domain: Any) -> Polynomial:
    products = [a[k] * b[k] for k in a.keys() & b.keys()]
    return reduce(add, products) if products else polynomial([], domain)


def transpose(rows: Sequence[Sequence[T]]) -> list[list[T]]:
    return [list(column) for column in zip(*rows)]
