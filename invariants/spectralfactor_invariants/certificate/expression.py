"""Read an entry of Phi: + - * / ^ **, brackets, numbers, z or s, sqrt(x) and rootof(c_n, ..., c_0, k).

No field is built here. The certificate gives the value of each radical, and that value is checked.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from sympy import QQ

from spectralfactor_invariants.certificate.field import Field, real_roots
from spectralfactor_invariants.certificate.numerals import DECIMAL, Rational, brief, height, rational
from spectralfactor_invariants.certificate.polynomials import (
    Element,
    Polynomial,
    Quotient,
    degree,
    polynomial,
    shifted,
    to_sympy,
)
from spectralfactor_invariants.certificate.report import Refuted
from spectralfactor_invariants.certificate.source import Node
from spectralfactor_invariants.errors import InputError, LimitError
from spectralfactor_invariants.limits import current_limits

_TOKEN = re.compile(rf"{DECIMAL}|[a-z]+|\*\*|\S")


@dataclass(frozen=True)
class _Value:
    """z^power num / den. With the power kept apart, an L-polynomial never has a denominator."""

    num: Polynomial
    den: Polynomial
    power: int = 0

    def fraction(self) -> Quotient:
        return shifted(self.num, max(self.power, 0)), shifted(self.den, max(-self.power, 0))


def read_entries(
    rows: Sequence[Sequence[Node]], field: Field, radicals: Sequence[Element], variable: str
) -> list[list[Quotient]]:
    """A text that comes again, as "0" does, is read once."""
    known: dict[str, Quotient] = {}
    for entry in (entry for row in rows for entry in row):
        if entry.text() not in known:
            known[entry.text()] = read_entry(entry, field, radicals, variable)
    return [[known[entry.text()] for entry in row] for row in rows]


def read_entry(entry: Node, field: Field, radicals: Sequence[Element], variable: str = "z") -> Quotient:
    """The numerator and the denominator, in lowest terms."""
    reader = _Reader(entry.text(), entry.where, field, radicals, variable)
    try:
        value = reader.bounded(reader.sum(0))
    except RecursionError:
        raise LimitError(f"{entry.where}: the brackets are too deep for Python's stack") from None
    reader.expect("")
    entry.budget.spend(reader.numbers(value))
    num, den = value.fraction()
    common = num.gcd(den)
    return num.exquo(common), den.exquo(common)


class _Reader:
    """Recursive descent. `token` is the next token, and is empty at the end."""

    def __init__(
        self, text: str, where: str, field: Field, radicals: Sequence[Element], variable: str
    ) -> None:
        self.where, self.field, self.radicals, self.variable = where, field, radicals, variable
        self.limits = current_limits()
        self.one = polynomial([1], field.domain)
        self.rest = _TOKEN.finditer(text.lower())
        self.token = ""
        self.advance()

    def advance(self) -> str:
        taken, match = self.token, next(self.rest, None)
        self.token = match[0] if match else ""
        return taken

    def expect(self, token: str) -> None:
        if self.token != token:
            raise self.unexpected()
        self.advance()

    def unexpected(self) -> InputError:
        return InputError(f"{self.where}: unexpected {brief(self.token) if self.token else 'end'}")

    def sum(self, depth: int) -> _Value:
        value = self.product(depth)
        while self.token in ("+", "-"):  # the sign is left for the next term
            value = self.add(value, self.product(depth))
        return value

    def product(self, depth: int) -> _Value:
        value = self.signed(depth)
        while self.token in ("*", "/"):
            divide, other = self.advance() == "/", self.signed(depth)
            value = self.multiply(value, self.invert(other) if divide else other)
        return value

    def signed(self, depth: int) -> _Value:
        self.limits.require("nesting", depth, f"{self.where}: the depth of brackets and powers")
        negative = False
        while self.token in ("+", "-"):
            negative ^= self.advance() == "-"
        value = self.atom(depth)
        if self.token in ("^", "**"):
            self.advance()
            value = self.raised(value, self.whole(self.signed(depth + 1)))
        return _Value(-value.num, value.den, value.power) if negative else value

    def atom(self, depth: int) -> _Value:
        if self.token == self.variable:
            self.advance()
            return _Value(self.one, self.one, 1)
        if re.fullmatch(DECIMAL, self.token):
            return self.constant(to_sympy(rational(self.advance(), self.where)))
        name = self.advance() if self.token in ("sqrt", "rootof") else None
        self.expect("(")
        arguments = [self.sum(depth + 1)]
        while name == "rootof" and self.token == ",":
            self.advance()
            arguments.append(self.sum(depth + 1))
        self.expect(")")
        if name is None:
            return arguments[0]
        return self.constant(self.sqrt(arguments[0]) if name == "sqrt" else self.rootof(arguments))

    def add(self, a: _Value, b: _Value) -> _Value:
        power, common = min(a.power, b.power), a.den.gcd(b.den)
        for_a, for_b = b.den.exquo(common), a.den.exquo(common)
        num = shifted(a.num * for_a, a.power - power) + shifted(b.num * for_b, b.power - power)
        return self.bounded(_Value(num, a.den * for_a, power), coefficients=bool(degree(a.den * for_a)))

    def multiply(self, a: _Value, b: _Value) -> _Value:
        return self.bounded(_Value(a.num * b.num, a.den * b.den, a.power + b.power))

    def invert(self, a: _Value) -> _Value:
        if not a.num:
            raise InputError(f"{self.where}: division by zero")
        return _Value(a.den.exquo_ground(a.num.LC()), a.num.monic(), -a.power)

    def raised(self, base: _Value, exponent: int) -> _Value:
        """The limits are tested after each squaring, so nothing grows far past them."""
        base = self.invert(base) if exponent < 0 else base
        self.limits.require("degree", abs(exponent) * self.span(base), f"{self.where}: the degree")
        self.limits.require(
            "coefficient_digits", abs(exponent) // 4, f"{self.where}: a quarter of an exponent"
        )
        value = _Value(self.one, self.one)
        if base.num == base.den == self.one:
            return _Value(self.one, self.one, base.power * abs(exponent))
        for bit in f"{abs(exponent):b}":
            value = self.multiply(value, value)
            if bit == "1":
                value = self.multiply(value, base)
        return value

    def span(self, a: _Value) -> int:
        return max(degree(a.num) + max(a.power, 0), degree(a.den) + max(-a.power, 0))

    def bounded(self, a: _Value, coefficients: bool = True) -> _Value:
        self.limits.require("degree", self.span(a), f"{self.where}: the degree")
        if coefficients:
            bits = max(map(height, self.numbers(a)))
            self.limits.require("coefficient_digits", bits * 3 // 10, f"{self.where}: the length of a number")
        return a

    def numbers(self, a: _Value) -> list[Rational]:
        return [c for f in (a.num, a.den) for x in f.to_list() for c in self.field.coordinates(x)]

    def constant(self, x: Element) -> _Value:
        return self.bounded(_Value(polynomial([x], self.field.domain), self.one))

    def scalar(self, a: _Value) -> Element:
        num, den = a.fraction()
        quotient, remainder = num.div(den)
        if remainder or degree(quotient):
            raise InputError(f"{self.where}: {self.variable} is in an exponent or under a root")
        return quotient.LC()

    def fraction(self, a: _Value) -> Rational:
        *irrational, x = self.field.coordinates(self.scalar(a))
        if irrational:
            raise InputError(f"{self.where}: an exponent or an argument of rootof is irrational")
        return x

    def whole(self, a: _Value) -> int:
        x = self.fraction(a)
        if x.denominator != 1:
            raise InputError(f"{self.where}: an exponent or the number of a root is not whole")
        return int(x.numerator)

    def sqrt(self, a: _Value) -> Element:
        x = self.scalar(a)
        *irrational, last = self.field.coordinates(x)
        plain = None if irrational else QQ.exsqrt(last)
        if plain is not None:
            return plain
        return self.witness("sqrt", lambda y: y * y == x and self.field.sign(y) > 0)

    def rootof(self, arguments: list[_Value]) -> Element:
        f, k = polynomial(map(self.fraction, arguments[:-1]), QQ), self.whole(arguments[-1])
        self.limits.require("field_degree", degree(f), f"{self.where}: the degree of a rootof")
        roots = real_roots(f) if f else []
        return self.witness("rootof", lambda y: 0 <= k < len(roots) and self.field.is_root(y, f, roots[k]))

    def witness(self, name: str, fits: Callable[[Element], bool]) -> Element:
        for y in filter(fits, self.radicals):
            return y
        raise Refuted(f"{self.where} has a {name} whose value is not among the radicals")
