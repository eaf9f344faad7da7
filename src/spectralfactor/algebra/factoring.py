"""Factor a polynomial into irreducibles over a given field."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from flint import fmpq_mpoly_ctx, fmpq_poly

from spectralfactor.algebra.field import Field
from spectralfactor.algebra.polynomial import Poly

_LONG = 100


def primes_of(poly: Poly, field: Field, likely: Sequence[Poly] = ()) -> list[Poly]:
    """The distinct monic irreducible factors of a non-zero polynomial over `field`.

    The factors of the `likely` polynomials, and their reciprocals, are tried first. Factoring a long
    filter takes a tenth of the time that its spectrum would.
    """
    found = []
    for hint in likely:
        if poly.degree > _LONG and hint.degree > 0 and field.holds(hint.field):
            for prime in primes_of(hint.shift(-hint.order), field):
                for candidate in (prime, prime.reciprocal()):
                    if times := poly.valuation(candidate):
                        found.append(candidate)
                        poly = poly / candidate**times
    if poly.field.degree > 1:
        return found + _split(poly / poly.gcd(poly.derivative()), field)
    rational = [Poly(factor).monic() for factor, _ in poly.flat.factor()[1]]
    return found + (rational if field.degree == 1 else [p for f in rational for p in _split(f, field)])


def _split(squarefree: Poly, field: Field) -> list[Poly]:
    """Trager's method: once the norm is square-free, its factors over Q pick out ours."""
    squarefree = squarefree.monic()
    if squarefree.degree <= 1:
        return [squarefree] if squarefree.degree == 1 else []
    t = field.element(fmpq_poly([0, 1]))
    for shift in count():
        factors = _norm(squarefree.compose(Poly.of([-shift * t, 1])), field).factor()[1]
        if all(times == 1 for _, times in factors):
            break
    primes, rest = [], squarefree
    for factor, _ in sorted(factors, key=lambda pair: pair[0].degree())[:-1]:
        primes.append(rest.gcd(Poly(factor).compose(Poly.of([shift * t, 1]))))
        rest = rest / primes[-1]
    return [*primes, rest]


def _norm(poly: Poly, field: Field) -> fmpq_poly:
    """The product of the conjugates of a polynomial: a resultant with the modulus."""
    ring = fmpq_mpoly_ctx.get(("z", "t"), "lex")
    coordinates = poly.over(field).coordinates()
    f = ring.from_dict({(k, j): c for k, row in enumerate(coordinates) for j, c in enumerate(row.coeffs())})
    modulus = ring.from_dict({(0, j): c for j, c in enumerate(field.modulus.coeffs())})
    norm = modulus.resultant(f, "t")
    return fmpq_poly([norm[k, 0] for k in range(poly.degree * field.degree + 1)])
