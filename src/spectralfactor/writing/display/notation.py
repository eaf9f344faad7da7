"""Write a formula, in the grammar that we also read or in LaTeX."""

from __future__ import annotations

import re

from flint import fmpq

from spectralfactor.algebra.radicals import Surd
from spectralfactor.writing.display.formulas import Formula, Term, Terms, content, times


class Notation:
    """Plain text."""

    times = "*"

    def root(self, radicand: str) -> str:
        return f"sqrt({radicand})"

    def power(self, variable: str, exponent: int) -> str:
        return f"{variable}^{exponent}"

    def decimal(self, text: str) -> str:
        return text

    def fraction(self, above: str, below: str, sums: tuple[bool, bool]) -> str:
        """`sums` says which of the two would need brackets on one line."""
        return f"{_bracket(above, sums[0])}/{_bracket(below, sums[1])}"

    def formula(self, x: Formula) -> str:
        body, is_sum = self._polynomial(x.num, x.variable), _is_sum(x.num)
        if x.front is not None:
            body = f"{self.surd(x.front)}{self.times}({body})"
        if not x.den:
            return body
        if x.front is None and not is_sum and body.startswith("-"):
            return "-" + self.fraction(body[1:], self._polynomial(x.den, x.variable), (False, True))
        return self.fraction(body, self._polynomial(x.den, x.variable), (is_sum and x.front is None, True))

    def surd(self, x: Surd) -> str:
        """Over one denominator."""
        below = content([x]).q
        above = _sum(
            [
                self._product(str(c * below), self.times.join(self.root(self.surd(r)) for r in radicands))
                for c, radicands in x.terms
            ]
        )
        if below == 1:
            return above
        if x.terms[0][0] < 0:
            return "-" + self.surd(times(x, fmpq(-1)))
        return self.fraction(above, str(below), (len(x.terms) > 1, False))

    def _polynomial(self, terms: Terms, variable: str) -> str:
        return _sum([self._term(term, variable) for term in terms])

    def _term(self, term: Term, variable: str) -> str:
        c, k = term
        power = "" if k == 0 else variable if k == 1 else self.power(variable, k)
        if isinstance(c, str):
            return self._product(self.decimal(c), power)
        if power and c.terms[0][0] < 0:
            return "-" + self._term((times(c, fmpq(-1)), k), variable)
        return self._product(_bracket(self.surd(c), bool(power) and _is_sum((term,))), power)

    def _product(self, coefficient: str, factor: str) -> str:
        if not factor:
            return coefficient
        return coefficient[:-1] + factor if coefficient in ("1", "-1") else coefficient + self.times + factor


class _Latex(Notation):
    times = r"\,"

    def root(self, radicand: str) -> str:
        return rf"\sqrt{{{radicand}}}"

    def power(self, variable: str, exponent: int) -> str:
        return f"{variable}^{{{exponent}}}"

    def decimal(self, text: str) -> str:
        mantissa, _, exponent = text.partition("e")
        mantissa = re.sub(r"\d{20}(?=\d)", r"\g<0>\\allowbreak ", mantissa)
        return rf"{mantissa}{{\cdot}}10^{{{exponent}}}" if exponent else mantissa

    def fraction(self, above: str, below: str, sums: tuple[bool, bool]) -> str:
        return rf"\{'d' * sums[1]}frac{{{above}}}{{{below}}}"


class _BreakableLatex(_Latex):
    """A quotient of polynomials is written with a slash, so that TeX can break it across lines."""

    def fraction(self, above: str, below: str, sums: tuple[bool, bool]) -> str:
        if sums[1]:
            return rf"{_bracket(above, sums[0])}\,\big/\,\allowbreak ({below})"
        return super().fraction(above, below, sums)


TEXT, LATEX, BREAKABLE_LATEX = Notation(), _Latex(), _BreakableLatex()


def _is_sum(terms: Terms) -> bool:
    if len(terms) != 1:
        return bool(terms)
    c = terms[0][0]
    return isinstance(c, Surd) and len(c.terms) > 1 and content([c]).q == 1


def _bracket(text: str, wanted: bool) -> str:
    return f"({text})" if wanted else text


def _sum(parts: list[str]) -> str:
    return " + ".join(parts).replace("+ -", "- ") or "0"
