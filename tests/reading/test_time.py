"""A spectrum knows its kind of time."""

import control
import pytest
import scipy.signal
import sympy

import spectralfactor as sf
from spectralfactor.algebra.continuous import time_of
from spectralfactor.messages import InputWarning
from spectralfactor.reading.problem import as_problem, problem_from_json

PHI, s = sf.matrix("4/(1 - s^2)"), sympy.Symbol("s")


@pytest.mark.parametrize(
    "make",
    [
        lambda: sf.from_factor("2/(s + 1)"),
        lambda: sf.from_factor({"num": [2], "den": [1, 1]}, time="continuous"),
        lambda: sf.matrix(4 / (1 - s**2), time="Continuous"),
        lambda: sf.from_system(control.tf([2], [1, 1])),
        lambda: sf.from_system(control.tf([2], [1, 1], None), time="continuous"),
        lambda: sf.from_factor(control.ss(-1, 1, 2, 0)),
        lambda: sf.from_system(scipy.signal.lti([], [-1], 2)),
        lambda: sf.from_state_space(-1, 1, 1, cov=4, time="continuous"),
        lambda: sf.from_riccati(-1, 1, 4, 0, time="continuous"),
        lambda: problem_from_json({"A": -1, "B": 1, "C": 2, "dt": 0}).phi,
        lambda: problem_from_json({"b": [2], "a": [1, 1], "Ts": 0, "poles": "left"}).phi,
        lambda: problem_from_json({"num": [2], "den": [1, 1]}, time="continuous").phi,
        lambda: problem_from_json({"A": -1, "B": 1, "C": 2, "dt": 0}, read_as="A,B,C").phi,
        lambda: problem_from_json(sf.factorize(PHI).to_json()).phi,
    ],
    ids=range(14),
)
def test_ways_to_continuous_time(make):
    assert (make(), time_of(make())) == (PHI, "continuous")


@pytest.mark.parametrize(
    "call",
    [
        lambda: sf.matrix("[s, z]"),
        lambda: sf.matrix([["s", "cos(w)"]]),
        lambda: sf.matrix([[PHI, sympy.Symbol("x")]]),
        lambda: sf.factorize(PHI, time="discrete"),
        lambda: sf.factorize(sf.from_lags([2, 1]), time="continuous"),
        lambda: sf.from_system(control.tf([1], [1, 1], True), time="continuous"),
        lambda: problem_from_json({"phi": 1, "dt": 0, "time": "discrete"}),
        lambda: problem_from_json({"phi": "s^4 + 1", "dt": 0.1}),
        lambda: PHI + sf.from_lags([2, 1]),
        lambda: sf.matrix("z") @ PHI,
    ],
    ids=range(10),
)
def test_the_two_do_not_mix(call):
    with pytest.raises(sf.InputError, match="do not mix"):
        call()


def test_a_constant_goes_with_either():
    assert time_of(sf.matrix(1) + PHI) == as_problem(sf.matrix(2), time="continuous").time == "continuous"
    assert sf.matrix(2, time="continuous") * sf.matrix("z") == sf.matrix("2z")


def test_what_does_not_say_is_discrete_or_refused():
    with pytest.warns(InputWarning, match='time="continuous"'):
        assert sf.matrix(s + 1) == sf.matrix("z + 1")
    with pytest.raises(sf.InputError, match="dt=None"):
        sf.from_system(control.tf([2], [1, 1], None))


def test_regions_have_the_names_of_their_time():
    assert sf.matrix(sf.factorize(PHI, poles="right").W) in (sf.matrix("2/(s - 1)"), sf.matrix("2/(1 - s)"))
    with pytest.raises(sf.RegionError, match='"left" or "right"'):
        sf.factorize(PHI, poles="inside")
