"""What `fuzz` draws: the public strategies, and spectra that are hard for floating point but exact in it."""

from __future__ import annotations

from collections.abc import Collection

from flint import fmpq
from hypothesis import strategies as st

from spectralfactor.algebra.polynomial import Poly
from spectralfactor.algebra.rational import Rational
from spectralfactor.problems.problem import Problem
from spectralfactor.reading.options import read_form
from spectralfactor.reading.regions import read_region
from spectralfactor.strategies import factors, regions
from spectralfactor.strategies.pieces import invertibles, one_channel


@st.composite
def problems(draw: st.DrawFn, scope: Collection[str]) -> Problem:
    """G* G. Most of the scope is met by construction; the caller rejects the few draws that are outside."""
    degree = draw(st.integers(0, 2))
    G = draw(
        factors(
            max_size=1 if "scalar" in scope else 3,
            max_degree=degree,
            full_rank="full_rank" in scope or "definite" in scope,
            polynomial="polynomial" in scope,
        )
    )
    rank, width = G.shape
    for _ in range(draw(st.integers(0, 2 if degree == 0 else 1))):
        G = one_channel(rank, 0, draw(_sections(scope))) @ draw(invertibles(rank)) @ G
    if draw(st.integers(0, 3)) == 3:
        G = G @ one_channel(width, 0, fmpq(2) ** draw(st.integers(-60, 60)))
    if "outer" in scope:
        return Problem(G.star() @ G)
    poles, zeros = (read_region(draw(regions()), name) for name in ("poles", "zeros"))
    return Problem(G.star() @ G, poles, zeros, read_form(draw(st.sampled_from(["W*W", "WW*"]))))


@st.composite
def _sections(draw: st.DrawFn, scope: Collection[str]) -> Rational:
    """A real root or a complex pair, perhaps repeated, on the circle or about 2^-k inside it."""
    times = draw(st.integers(1, 4))
    on_circle = "definite" not in scope and draw(st.booleans())
    # The square of the section has about 2 k `times` bits, and a double holds 53.
    r = fmpq(1) if on_circle else 1 - fmpq(1, 2 ** draw(st.integers(1, 24 // times)))
    section = Poly.of(draw(st.sampled_from([[r, 1], [-r, 1], [r, 0, 1], [r, 1, 1], [r, -1, 1]])))
    is_pole = "polynomial" not in scope and draw(st.integers(0, 3)) == 3
    return Rational.of(section) ** (-times if is_pole else times)
