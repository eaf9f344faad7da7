"""Properties of continuous time and of inner-outer factors."""

import json

from flint import fmpq
from hypothesis import strategies as st

import spectralfactor as sf
from fuzz.compare import BITS, X, agree, same_factor, value
from fuzz.properties import prop
from spectralfactor.algebra.cayley import in_s
from spectralfactor.algebra.continuous import ContinuousMatrix
from spectralfactor.algebra.matrix import Matrix
from spectralfactor.algebra.polynomial import Z
from spectralfactor.algebra.rational import Rational
from spectralfactor.algebra.structure import Structure
from spectralfactor.strategies import factors, known_factors, para_unitaries
from spectralfactor_invariants.precision import working_precision

SIDES = {"inside": "left", "outside": "right"}


@prop
def continuous_known_answer(draw, solve):
    """A W(s) that meets its regions comes back, whatever the unit of time, and `verify` proves it."""
    known, unit = draw(known_factors(max_degree=2)), draw(st.sampled_from([1, 1000, fmpq(1, 7)]))
    W = known.W.map(in_s).map(lambda f: Rational.of(f.num.compose(Z * unit), f.den.compose(Z * unit)))
    phi, regions = ContinuousMatrix(W).star() @ ContinuousMatrix(W), (SIDES[known.poles], SIDES[known.zeros])
    result = solve(phi, *regions, method=draw(st.sampled_from(["auto", "certified"])))
    assert same_factor(result.W, W)
    assert result.mcmillan_degree == Structure(W).mcmillan_degree
    assert sf.verify(json.loads(json.dumps(result.to_json(certificate=True)))).ok


@prop
def continuous_routes_agree(draw, solve):
    """Any G(s), improper or with poles on the axis, gives one W by both routes and in both forms."""
    G = ContinuousMatrix(draw(factors(max_size=2)))
    regions = draw(st.sampled_from(["left", "right"])), draw(st.sampled_from(["left", "right"]))
    result = solve(G.star() @ G, *regions)
    dual = solve((G.star() @ G).T, *regions, "WW*", method="certified")
    with working_precision(BITS):
        assert agree(value(result.W, X), value(dual.W, X).transpose())
        assert agree(value(result.W, -X).transpose() * value(result.W, X), value((G.star() @ G).core, X))
        identity = value(Matrix.identity(result.rank), X)
        assert agree(value(dual.right_inverse, X) * value(dual.W, X), identity)


@prop
def inner_outer_parts(draw, solve):
    """G is tall or wide, of any rank. The certified parts are the exact ones, with the same structure."""
    L = draw(factors(max_size=2))
    r = L.shape[0]
    V = draw(para_unitaries(size=r + draw(st.integers(0, 1))))
    G = V.submatrix(range(V.width), range(r)) @ L
    G, sign = draw(st.sampled_from([(G, 1), (ContinuousMatrix(G), -1)]))
    solve(G.star() @ G)  # so that a failure is saved
    auto, certified = (sf.inner_outer(G, method=method) for method in ("auto", "certified"))
    with working_precision(BITS):
        U, mirrored = (value(certified.inner, x) for x in (X, 1 / X if sign > 0 else -X))
        assert agree(U, value(auto.inner, X))
        assert agree(U * value(certified.outer, X), value(G if sign > 0 else G.core, X))
        assert agree(mirrored.transpose() * U, value(Matrix.identity(r), X))
    if auto.is_exact:
        assert (
            certified.inner.mcmillan_degree
            == Structure(auto.inner._system.computed.exact.core).mcmillan_degree
        )
