"""Riccati data in random doubles, against scipy's solvers: rows for speed.py."""

from functools import partial

import numpy as np
from scipy import linalg

import spectralfactor as sf
from benchmarks.timing import Row


def random_data(states, inputs, radius):
    """A, B, Q, R and S, where A has this spectral radius and [Q, S; S', R] is positive definite."""
    random = np.random.default_rng(states)
    A, B = random.normal(size=(states, states)), random.normal(size=(states, inputs))
    root = random.normal(size=(states + inputs, 2 * (states + inputs)))
    weight = root @ root.T
    weight = (weight + weight.T) / 2
    Q, R, S = weight[:states, :states], weight[states:, states:], weight[:states, states:]
    return A * radius / abs(np.linalg.eigvals(A)).max(), B, Q, R, S


def factorize(data):
    return sf.factorize(sf.from_riccati(*data))


def scipy_solves(data, time):
    return getattr(linalg, f"solve_{time}_are")(*data[:4], s=data[4])


def rows():
    for states, inputs, target, runs in ((30, 6, 5, 9), (100, 10, 3, 5), (200, 10, 3, 3), (500, 10, None, 1)):
        data = random_data(states, inputs, 0.9)
        work = f"Factor Riccati data: {states} states, {inputs} inputs"
        peer = partial(scipy_solves, data, "discrete")
        yield Row(work, partial(factorize, data), "`solve_discrete_are`", peer, target, runs)
    data = random_data(100, 10, 1.1)
    for time in ("discrete", "continuous"):
        work = f"`solve_riccati`, {time}: 100 states, 10 inputs, A unstable"
        ours, peer = partial(sf.solve_riccati, *data, time=time), partial(scipy_solves, data, time)
        yield Row(work, ours, f"`solve_{time}_are`", peer, 3)
