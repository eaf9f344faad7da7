"""A minimal state-space realization, G(z) = C (zI - A)^-1 B + D, computed in balls and rounded last.

Each pole is realized from the Hankel matrix of its principal part. The structural indices there give every
rank in advance, so no tolerance decides the order. A comes out upper triangular, but for a 2x2 block at
each complex pair. A triangular change of basis then undoes the cancellation between nearby poles.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, TypeAlias

from flint import acb, acb_mat, acb_poly, arb, arb_mat

from spectralfactor.algebra.roots import Location
from spectralfactor.certified.computed import Computed
from spectralfactor.certified.enclosure import Enclosure, digits_to_bits
from spectralfactor.extras import require
from spectralfactor.progress import report
from spectralfactor.writing.export.doubles import SPARE_DIGITS, doubles, over_one_denominator
from spectralfactor_invariants.precision import rising_precisions, working_precision

# A finite pole, and the structural indices there.
Pole: TypeAlias = tuple[Location, tuple[int, ...]]
System: TypeAlias = tuple[arb_mat, arb_mat, arb_mat]
_Rows: TypeAlias = list[list[acb]]

_KEPT_BITS = 80


def realize(matrix: Computed, poles: Sequence[Pole], digits: int) -> tuple[Any, Any, Any, Any]:
    """(A, B, C, D) as arrays of doubles, for a proper matrix with just these poles."""
    numpy = require("numpy", "numpy")
    if 0 in matrix.shape:
        height, width = matrix.shape
        A, B, C, D = map(numpy.zeros, ((0, 0), (0, width), (height, 0), matrix.shape))
        return A, B, C, D
    digits = max(digits, SPARE_DIGITS)
    start = digits_to_bits(digits)
    precisions = rising_precisions(start, "a state-space realization")
    while True:
        bits = next(precisions)
        report(f"a state-space realization, at {bits} bits")
        enclosure = over_one_denominator(matrix, digits * bits // start)
        with working_precision(2 * bits):
            try:
                found = _attempt(enclosure, poles, 2 * bits)
            except ZeroDivisionError:  # a ball that must not hold zero still does
                continue
            if all(map(_is_accurate, found[:3])):
                A, B, C, D = (
                    numpy.array(doubles(M.entries(), f"the matrix {name}")).reshape(M.nrows(), M.ncols())
                    for name, M in zip("ABCD", found)
                )
                return A, B, C, D


def _is_accurate(M: arb_mat) -> bool:
    size = max((x.abs_lower() for x in M.entries()), default=arb(0))
    return all(x.is_finite() and x.rad() * 2**_KEPT_BITS <= size for x in M.entries())


def _attempt(G: Enclosure, poles: Sequence[Pole], bits: int) -> tuple[arb_mat, ...]:
    height, degree = len(G.num), G.den[0][0].degree()
    D = arb_mat([[num[degree] for num in row] for row in G.num])
    radius = _dividing_radius([float(abs(root.ball(53))) for root, _ in poles], degree)
    groups = []
    for inner in (True, False):
        own = [pole for pole in poles if (float(abs(pole[0].ball(53))) < radius) == inner]
        system = _side_by_side([_local(G, *pole, bits) for pole in own], height, G.width)
        is_delay_line = len(own) == 1 and own[0][0].exact == 0  # already well scaled, and often long
        groups.append(system if is_delay_line or not own else _normalized(system, radius, inner))
    return *_side_by_side(groups, height, G.width), D


def _dividing_radius(moduli: Sequence[float], degree: int) -> float:
    """That of a circle a little outside the unit circle, and clear of the poles.

    Rounding errors follow the peak of G on it. A wider circle lowers that peak, but its errors grow like
    radius^degree on the way back to the unit circle.
    """
    widest = math.exp(16 / max(degree, 12))
    marks = sorted({1.0, widest, *(m for m in moduli if 1 < m < widest)})
    low, high = max(pairwise(marks), key=lambda gap: gap[1] / gap[0])
    return math.sqrt(low * high)


def _local(G: Enclosure, root: Location, indices: tuple[int, ...], bits: int) -> System:
    """A real minimal realization of the principal part at a root, and at its conjugate."""
    a = root.ball(bits)
    N, B, C = _nilpotent(_principal_part(G, a, -indices[0]), [-k for k in indices if k < 0])
    A = [[a if i == j else x for j, x in enumerate(row)] for i, row in enumerate(N)]
    if root.is_real:
        A_real, B_real, C_real = ([[x.real for x in row] for row in M] for M in (A, B, C))
    else:  # each complex state becomes its real and imaginary parts
        A_real = [[y for x in row for y in (x.real, -x.imag)] for row in _doubled(A)]
        B_real = [[x.real for x in row] for row in _doubled(B)]
        C_real = [[2 * y for x in row for y in (x.real, -x.imag)] for row in C]
    return arb_mat(A_real), arb_mat(B_real), arb_mat(C_real)


def _doubled(rows: _Rows) -> _Rows:
    """Each row, then the one whose real part is its imaginary part."""
    return [each for row in rows for each in (row, [acb(x.imag, -x.real) for x in row])]


def _principal_part(G: Enclosure, a: acb, order: int) -> list[_Rows]:
    """The coefficients of 1/(z - a), 1/(z - a)^2 and so on. The denominator has a root of this order."""

    def series(poly: acb_poly, length: int) -> acb_poly:
        terms = []
        for k in range(1, length + 1):
            terms.append(poly(a))
            poly = poly.derivative() * (arb(1) / k)
        return acb_poly(terms)

    def around(poly: acb_poly, length: int) -> acb_poly:
        return poly.truncate(length) if a.is_zero() else series(poly, length)

    rest = around(acb_poly(G.den[0][0]), 2 * order).right_shift(order)
    if rest[0].contains(0):
        raise ZeroDivisionError
    inverse = acb_poly([1 / rest[0]])
    for _ in range(order.bit_length()):  # Newton's iteration doubles the terms that are right
        inverse = (inverse * (2 - (rest * inverse).truncate(order))).truncate(order)
    parts = [[around(acb_poly(num), order) * inverse for num in row] for row in G.num]
    return [[[x[order - k] for x in row] for row in parts] for k in range(1, order + 1)]


def _nilpotent(L: list[_Rows], lengths: Sequence[int]) -> tuple[_Rows, _Rows, _Rows]:
    """(N, B, C) with C N^k B = L[k], where N is strictly upper triangular with chains of these lengths.

    The states are rows of the Hankel matrix, whose block row k is C N^k [B, N B, ...]. Beyond the span of
    the later ones, that block row adds one dimension for each chain longer than k.
    """
    order, height, width, zero = len(L), len(L[0]), len(L[0][0]), acb(0)
    places = [(k, i) for k in range(order) for i in range(height)]
    if sum(lengths) == len(places):  # every row is a state
        states, coordinates = places, {place: {place: acb(1)} for place in places}
    else:
        hankel = {(k, i): [x for M in L[k:] for x in M[i]] + [zero] * (k * width) for k, i in places}
        states, coordinates = _row_basis(hankel, [sum(m > k for m in lengths) for k in range(order)])

    def row(place: tuple[int, int]) -> list[acb]:
        return [coordinates.get(place, {}).get(state, zero) for state in states]

    N, B = [row((k + 1, i)) for k, i in states], [L[k][i] for k, i in states]
    return N, B, [row((0, i)) for i in range(height)]


def _row_basis(
    hankel: dict[tuple[int, int], list[acb]], counts: Sequence[int]
) -> tuple[list[tuple[int, int]], dict[tuple[int, int], dict[tuple[int, int], acb]]]:
    """Choose counts[k] rows from block row k, the last block first, and write every row in them."""
    rest, pivots = dict(hankel), list[tuple[tuple[int, int], int]]()
    for level in reversed(range(len(counts))):
        for _ in range(counts[level]):
            candidates = ((place, j) for place in rest if place[0] == level for j in range(len(rest[place])))
            place, j = max(candidates, key=lambda at: rest[at[0]][at[1]].abs_lower())
            pivot = rest.pop(place)
            if pivot[j].contains(0):
                raise ZeroDivisionError
            pivot = [x / pivot[j] for x in pivot]
            rest = {at: [x - row[j] * y for x, y in zip(row, pivot)] for at, row in rest.items()}
            pivots.append((place, j))
        rest = {at: row for at, row in rest.items() if at[0] < level}
    states, columns = sorted(place for place, _ in pivots), [j for _, j in pivots]
    basis, rows = (
        acb_mat([[hankel[at][j] for at in chosen] for j in columns]) for chosen in (states, hankel)
    )
    solved = basis.solve(rows).transpose().tolist()
    return states, {
        at: {at: acb(1)} if at in states else {s: x for s, x in zip(states, row) if s[0] >= at[0]}
        for at, row in zip(hankel, solved)
    }


def _side_by_side(systems: Sequence[System], height: int, width: int) -> System:
    """A realization of the sum."""
    n = sum(A.nrows() for A, _, _ in systems)
    total, start = (arb_mat(n, n), arb_mat(n, width), arb_mat(height, n)), 0
    for system in systems:
        for whole, part, (top, left) in zip(total, system, ((start, start), (start, 0), (0, start))):
            for i, row in enumerate(part.tolist()):
                for j, x in enumerate(row):
                    whole[top + i, left + j] = x
        start += system[0].nrows()
    return total


def _normalized(system: System, radius: float, inner: bool) -> System:
    """The basis in which the observability Gramian on a circle of this radius is about the identity.

    Any change of basis gives a realization, so this one is found from midpoints, with no error bounds.
    """
    A, B, C = system
    power = (A / radius if inner else A.mid().inv() * radius).mid()
    seen = (C if inner else C * power).mid()
    gramian = (seen.transpose() * seen).mid()
    for _ in range(A.nrows().bit_length() + 4):
        gramian, power = (gramian + power.transpose() * gramian * power).mid(), (power * power).mid()
    R = _upper_root(gramian)
    inverse = R.inv()
    return R * A * inverse, R * B, C * inverse


def _upper_root(G: arb_mat) -> arb_mat:
    """An exact upper triangular R with R^T R near G, by halves."""
    n, rows = G.nrows(), G.tolist()
    if n == 1:
        if not G[0, 0] > 0:
            raise ZeroDivisionError
        return arb_mat([[G[0, 0].sqrt().mid()]])
    h = n // 2
    first = _upper_root(arb_mat([row[:h] for row in rows[:h]]))
    corner = first.transpose().solve(arb_mat([row[h:] for row in rows[:h]]), algorithm="approx").mid()
    last = _upper_root((arb_mat([row[h:] for row in rows[h:]]) - corner.transpose() * corner).mid())
    upper = [a + b for a, b in zip(first.tolist(), corner.tolist())]
    return arb_mat(upper + [[arb(0)] * h + row for row in last.tolist()])
