"""Exact text for scalars, polynomials and rational functions, in the grammar that we also read."""

from __future__ import annotations

from collections.abc import Iterable

from flint import fmpq

from spectralfactor.algebra.field import Algebraic, Field, Scalar
from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.radicals import Surd, as_surd


def sum_text(terms: Iterable[tuple[str, str]]) -> str:
    """Join (coefficient, factor) pairs into a sum. An empty factor stands for 1."""
    parts = []
    for coefficient, factor in terms:
        if not factor:
            parts.append(coefficient)
        elif coefficient in ("1", "-1"):
            parts.append(coefficient[:-1] + factor)
        else:
            parts.append(f"{_grouped(coefficient)}*{factor}")
    return " + ".join(parts).replace("+ -", "- ") or "0"


def power_text(base: str, power: int) -> str:
    return "" if power == 0 else base if power == 1 else f"{base}^{power}"


def surd_text(surd: Surd) -> str:
    return sum_text(
        (str(coefficient), "*".join(f"sqrt({surd_text(r)})" for r in radicands))
        for coefficient, radicands in surd.terms
    )


def generator_text(field: Field) -> str:
    """rootof(c_n, ..., c_0, k): real root number k, from the left and from 0, of that polynomial."""
    return f"rootof({', '.join(map(str, field.modulus.coeffs()[::-1]))}, {field.index})"


def scalar_text(x: Scalar) -> str:
    """With square roots where the field is a tower of them, else with `rootof`."""
    if not isinstance(x, Algebraic):
        return str(x)
    surd = as_surd(x)
    if surd is not None:
        return surd_text(surd)
    t = generator_text(x.field)
    return sum_text((str(c), power_text(t, k)) for k, c in enumerate(x.coordinates.coeffs()) if c)


def poly_text(poly: Poly, shift: int = 0, variable: str = "z") -> str:
    """z^shift times the polynomial, in descending powers."""
    terms = reversed(list(enumerate(poly.coefficients())))
    return sum_text((scalar_text(c), power_text(variable, k + shift)) for k, c in terms if c)


def rational_text(num: Poly, den: Poly, variable: str = "z") -> str:
    """An L-polynomial as a sum of powers, anything else as a quotient with a whole denominator."""
    if den.order == den.degree:
        return poly_text(num, -den.degree, variable)
    scale = fmpq(den.flat.denom())
    return f"{_grouped(poly_text(num * scale, 0, variable))}/({poly_text(den * scale, 0, variable)})"


def _grouped(text: str) -> str:
    """Bracket a sum."""
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == " " and depth == 0:
            return f"({text})"
    return text
