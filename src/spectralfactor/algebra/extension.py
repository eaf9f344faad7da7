"""Extend a real number field by a chosen factor of a polynomial, a real root or a square root."""

from __future__ import annotations

from collections.abc import Callable

from flint import acb, arb, fmpq, fmpq_poly, fmpz_poly

from spectralfactor.algebra.field import QQ, Field, Scalar, ball, field_of, sign
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.radicals import square_part
from spectralfactor.algebra.resolvent import find_factor
from spectralfactor.errors import InputError, InvariantError


def adjoin_factor(
    field: Field, poly: Poly, chosen: Callable[[int], list[acb]], paired: bool = False
) -> tuple[Field, Poly]:
    """The least extension of `field` with a given monic factor of `poly`, and that factor.

    `poly` is monic and square-free over `field`. `chosen(bits)` encloses the factor's roots, a set
    closed under conjugation. `paired` promises that the roots of `poly` come in pairs (a, 1/a), and
    that no pair is chosen whole. Raises `FieldDegreeError` past the limit on the field's degree.
    """
    poly = poly.over(field)
    extension, lower = field.extended(find_factor(field, poly.coordinates(), chosen, paired))
    factor = Poly.of([*lower, 1])
    if poly % factor:
        raise InvariantError("Field extension", "the factor divides the polynomial")
    return extension, factor


def real_root(poly: Poly, enclosure: Callable[[int], arb], field: Field = QQ) -> Scalar:
    """The real root of a monic square-free polynomial over `field` that `enclosure(bits)` closes in on."""
    return -adjoin_factor(field, poly, lambda bits: [acb(enclosure(bits))])[1][0]


def sqrt(x: Scalar) -> Scalar:
    """The non-negative square root, in the field of `x` if it lies there."""
    if sign(x) < 0:
        raise InputError("the square root of a negative number is not real")
    if not x:
        return x
    outside, inside = square_part(x)
    if inside == 1:
        return outside
    if isinstance(inside, fmpq):
        return outside * Field(fmpz_poly([-inside.p, 0, 1]), 1).element(fmpq_poly([0, 1]))
    return outside * real_root(Poly.of([-inside, 0, 1]), lambda bits: ball(inside, bits).sqrt(), field_of(x))
