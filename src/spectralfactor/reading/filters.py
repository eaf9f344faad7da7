"""Scalar filters, in the layouts of scipy.signal."""

from __future__ import annotations

from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.scalars import is_instance
from spectralfactor.errors import InputError
from spectralfactor.messages import at
from spectralfactor.problems import bounded
from spectralfactor.reading.values import items, quotient, to_coefficients, to_constants


def in_delays(b: object, a: object = 1) -> Rational:
    """b(1/z)/a(1/z)."""
    return quotient(to_coefficients(b, "b")[::-1], to_coefficients(a, "a")[::-1]).star()


def sections(sos: object) -> Rational:
    """The product of the rows [b0, b1, b2, a0, a1, a2]."""
    rows = to_constants(sos, "sos", lambda count: bounded.require_degree(2 * count if count > 6 else 0))
    if len(rows[0]) != 6:
        raise InputError(
            f"sos is {len(rows)}x{len(rows[0])}; it needs a row [b0, b1, b2, a0, a1, a2] for each section"
        )
    total = Rational.of(1)
    for k, row in enumerate(rows, 1):
        with at(f"sos: section {k}"):
            total = bounded.checked(total * in_delays(row[:3], row[3:]))
    return total


def filter_advice(given: object, G: Matrix) -> str:
    """What to say of a constant G that was laid out as a filter's coefficients are."""
    outer = None if isinstance(given, str | Matrix) else items(given)
    if not outer or G.width == 1 or G._depends_on_z() or is_instance(given, "sympy", "MatrixBase"):
        return ""
    if items(outer[0]) is None:
        meant = 'the taps of a filter, call from_arma(ma=taps), or use the key "filter"'
    elif G.width == 6 and all(row[3] == 1 for row in G.rows):
        meant = 'second-order sections, call from_sos(sos), or use the key "sos"'
    elif len(outer) == 2 and (isinstance(given, tuple) or (G.width > 2 and G[1, 0] == 1)):
        meant = 'a filter (b, a), call from_arma(a, b), or use the keys "b" and "a"'
    else:
        return ""
    return "G was read as a constant {}x{} matrix. For {}. To keep it, pass sf.matrix(G)".format(
        *G.shape, meant
    )
