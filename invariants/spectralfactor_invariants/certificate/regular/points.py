"""The poles and zeros of V as eigenvalues, and the lists of a file against them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import acb, arb, arb_mat, fmpq

from spectralfactor_invariants.certificate.regular.outer import Points
from spectralfactor_invariants.certificate.report import Refuted, require
from spectralfactor_invariants.certificate.source import Node
from spectralfactor_invariants.certified.regular import power_of_two
from spectralfactor_invariants.certified.regular_points import are_apart, disc_radius, eigen_residual
from spectralfactor_invariants.progress import report

_NOT_SIMPLE = "the witnesses do not show that the points are simple"


def eigenvalues(F: arb_mat, bits: int) -> list[acb]:
    """The real and upper eigenvalues, each proved simple. F may be the first rows of a companion matrix."""
    n, N = F.nrows(), F.ncols()
    near = np.eye(N, k=-n)
    near[:n] = np.array(F.tolist(), dtype=float)
    try:
        with np.errstate(all="ignore"):
            values, vectors = np.linalg.eig(near)
            own = sorted(np.flatnonzero(values.imag >= 0), key=lambda k: values[k].imag > 0)
            vectors, scales = _balanced(vectors[:, own], n)
            F = arb_mat((np.array(F.tolist()) * scales / scales[:n, None]).tolist())
            X, centres, residual = _refined(F, vectors, values[own], bits)
    except (np.linalg.LinAlgError, OverflowError):
        raise Refuted(_NOT_SIMPLE) from None
    error = arb(0, disc_radius(X, residual))
    balls = [
        acb(x.real + error, x.imag + error if k >= 2 * len(own) - N else 0) for k, x in enumerate(centres)
    ]
    require(error.is_finite() and are_apart(balls), _NOT_SIMPLE)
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


def _refined(F: arb_mat, vectors: Any, values: Any, bits: int) -> tuple[Any, list[acb], Any]:
    """(X, the eigenvalues, F X - X E), by Newton's method on all at once. It only guesses the first two."""
    count, reals = len(values), 2 * len(values) - len(vectors)
    basis = np.hstack([vectors, vectors[:, reals:].conj()])
    back, gaps = np.linalg.inv(basis), values - np.r_[values, values[reals:].conj()][:, None]
    np.fill_diagonal(gaps, np.inf)
    goal = np.log2(abs(values).min() / np.linalg.norm(back) / len(basis)) - bits - 8

    def parts(own: Any) -> Any:
        return np.array(arb_mat(np.hstack([own.real, own[:, reals:].imag]).tolist()).tolist())

    X, centres, before, scale = parts(vectors), [acb(complex(x)) for x in values], np.inf, 0
    while True:
        report(f"checking {len(basis)} eigenvalues")
        residual, unit = eigen_residual(F, X, centres), power_of_two(scale)
        near = (residual / unit if scale else residual).astype(float)
        size = np.log2(abs(near).max()) + scale
        if not goal < size < before - 2:
            return X, centres, residual
        Z = back @ (near[:, :count] + 1j * np.hstack([np.zeros((len(near), reals)), near[:, count:]]))
        move = parts(basis @ (Z / gaps))
        X = np.frompyfunc(arb.mid, 1, 1)(X + (move * unit if scale else move))
        shifts = [x if k >= reals else x.real for k, x in enumerate(Z.diagonal().tolist())]
        centres = [(x + acb(shift) * unit).mid() for x, shift in zip(centres, shifts)]
        before, scale = size, int(size) if size < -800 else 0  # which keeps the doubles in range


@dataclass(frozen=True)
class Stated:
    """A pole or a zero, as listed. `value` is None for infinity."""

    where: str
    value: tuple[fmpq, fmpq] | None
    side: str
    indices: tuple[int, ...]


def read_points(node: Node) -> list[Stated]:
    def point(item: Node) -> Stated:
        real, imag = item.only("real", "imag", "side", "indices")["real"], item["imag"].number()
        value = None if real.value == "inf" and not imag else (real.number(), imag)
        indices = tuple(k.integer() for k in item["indices"].items())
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
