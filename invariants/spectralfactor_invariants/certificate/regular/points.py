"""The poles and zeros of V as eigenvalues, and the lists of a file against them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb, arb_mat, fmpq

from spectralfactor_invariants.certificate.regular.numbers import numbers
from spectralfactor_invariants.certificate.regular.outer import Points
from spectralfactor_invariants.certificate.report import Refuted, require
from spectralfactor_invariants.certificate.source import Node
from spectralfactor_invariants.certified.regular import power_of_two
from spectralfactor_invariants.certified.regular_eigenvalues import (
    Digits,
    are_apart,
    carried,
    digits_of,
    disc_radius,
    eigen_residual,
    leading,
)
from spectralfactor_invariants.precision import working_precision
from spectralfactor_invariants.progress import report

_NOT_SIMPLE = "the witnesses do not show that the points are simple"


def eigenvalues(F: arb_mat, wanted: int) -> list[acb]:
    """The real and upper eigenvalues, each proved simple, to `wanted` bits if F is fine enough.

    F may be only the first rows of a companion matrix.
    """
    n, N = F.nrows(), F.ncols()
    near = np.eye(N, k=-n)
    near[:n] = np.fromiter(map(float, F.entries()), float).reshape(n, N)
    try:
        with np.errstate(all="ignore"):
            values, vectors = np.linalg.eig(near)
            own = sorted(np.flatnonzero(values.imag >= 0), key=lambda k: values[k].imag > 0)
            vectors, scales = _balanced(vectors[:, own], n)
            F = arb_mat(n, N, [x * k for x, k in zip(F.entries(), (scales / scales[:n, None]).flat)])
            bits, E, radius = _refined(F, vectors, values[own], wanted)
    except (np.linalg.LinAlgError, OverflowError, ValueError):
        raise Refuted(_NOT_SIMPLE) from None
    with working_precision(bits + 64):
        parts = [x * power_of_two(-bits) + arb(0, radius) for x in E]
        balls = list(map(acb, parts[: len(own)], [arb(0)] * (2 * len(own) - N) + parts[len(own) :]))
    require(radius.is_finite() and are_apart(balls), _NOT_SIMPLE)
    return balls


def _balanced(vectors: Any, n: int) -> tuple[Any, Any]:
    """Rows and columns of one size, and the power of two that each row was divided by.

    Those repeat after n rows, so that a companion matrix stays one.
    """
    exponents = np.zeros(len(vectors), dtype=int)
    for _ in range(3):
        step = np.resize(
            np.frexp(abs(vectors).reshape(-1, n, vectors.shape[1]).max(axis=(0, 2)))[1], len(vectors)
        )
        vectors, exponents = vectors / 2.0 ** step[:, None], exponents + step
        vectors = vectors / np.linalg.norm(vectors, axis=0)
    return vectors, np.array([power_of_two(k) for k in exponents.tolist()])


def _refined(balls: arb_mat, vectors: Any, values: Any, wanted: int) -> tuple[int, list[int], arb]:
    """(bits, the parts of the eigenvalues times 2^bits, the radius of their discs), by Newton's method."""
    count, reals, N = len(values), 2 * len(values) - len(vectors), len(vectors)
    basis = np.hstack([vectors, vectors[:, reals:].conj()])
    back, gaps = np.linalg.inv(basis), values - np.r_[values, values[reals:].conj()][:, None]
    np.fill_diagonal(gaps, np.inf)
    goal = wanted + int(np.log2(np.linalg.norm(back) * N / min(abs(values).min(), 1)))
    places = max((goal + int(np.log2(N * max(float(max(map(abs, balls.entries()))), 1)))) // 16 + 2, 4)

    def moved(M: Digits, own: Any, k: int) -> Digits:
        """M plus the parts of own 2^k."""
        array = np.hstack([own.real, own[:, reals:].imag])
        place = min(max((np.frexp(abs(array).max())[1].item() + k - 46) // 16 + places, 0), places)
        M[place] += np.rint(np.ldexp(array, k + 16 * (places - place))).astype(np.int64)
        return carried(M)

    X, E = (moved(np.zeros((places + 2, len(own), N), np.int64), own, 0) for own in (vectors, values[None]))
    (F, error), before = digits_of(balls, places), np.inf
    while True:
        report(f"checking {N} eigenvalues")
        residual = eigen_residual(F, X, E, count, places)
        R, k = leading(residual)
        size = np.log2(abs(R).max()) + k - 32 * places
        if not -goal < size < before - 2:
            parts = [sum(x << 16 * j for j, x in enumerate(own)) for own in E[:, 0].T.tolist()]
            return 16 * places, parts, disc_radius(X, places, residual, error)
        Z = back @ (R[:, :count] + 1j * np.hstack([np.zeros((N, reals)), R[:, count:]]))
        X, E = moved(X, basis @ (Z / gaps), k - 32 * places), moved(E, Z.diagonal()[None], k - 32 * places)
        before = size


@dataclass(frozen=True)
class Stated:
    """A pole or a zero, as listed. `value` is None for infinity."""

    where: str
    value: tuple[fmpq, fmpq] | None
    side: str
    indices: tuple[fmpq, ...]


def read_points(node: Node) -> list[Stated]:
    def point(item: Node) -> Stated:
        real, imag = item.only("real", "imag", "side", "indices")["real"], item["imag"].number()
        value = None if real.value == "inf" and not imag else (real.number(), imag)
        indices = tuple(numbers(item["indices"]))
        return Stated(item.where, value, item["side"].option("inside", "circle", "outside"), indices)

    return [point(item) for item in node.items()]


def require_listed(stated: Sequence[Stated], true: Points, outside: bool, digits: int) -> None:
    """Each of V's points, or 1 over it if `outside`, is listed once. They all have the same indices."""
    found = [None if outside else acb(0) for x, _ in true if x is None]
    for x in (1 / x.conjugate() if outside else x for x, _ in true if x is not None):
        found += [x] if x.imag.is_zero() else [x, x.conjugate()]
    require(len(stated) == len(found), f"there are {len(found)}, and {len(stated)} are listed")
    near, unit = np.array([np.inf if x is None else complex(x) for x in found]), arb(10) ** -digits
    choices = []
    for point in stated:
        kind = "outside" if outside else "inside", true[0][1]
        require((point.side, point.indices) == kind, f"{point.where} has the wrong side or indices")
        if point.value is None:
            choices.append([k for k, x in enumerate(found) if x is None])
        else:
            value, allowed = acb(*point.value), unit * max(map(abs, point.value))
            with np.errstate(all="ignore"):
                close = abs(near - complex(value)) <= (2 * float(unit) + 1e-12) * abs(complex(value))
            errors = ((k, x - value) for k in np.flatnonzero(close).tolist() if (x := found[k]) is not None)
            choices.append([k for k, e in errors if abs(e.real) <= allowed and abs(e.imag) <= allowed])
        require(choices[-1], f"{point.where} is not shown to be right to {digits} digits")
    require(_can_be_matched(choices), "two of the listed points stand for the same one")


def _can_be_matched(choices: Sequence[Sequence[int]]) -> bool:
    """Whether each list can be given one of its own members, all different."""
    if len({own[0] for own in choices}) == len(choices):
        return True
    from scipy.optimize import linear_sum_assignment

    cost = np.array([[k not in own for k in range(len(choices))] for own in choices])
    return not cost[linear_sum_assignment(cost)].any()
