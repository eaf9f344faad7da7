"""The report that `factor` prints, and the parts that the worked solution shares with it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from flint import arb, fmpq_poly

from spectralfactor.algebra.balls import decimal
from spectralfactor.algebra.field import Field, ball
from spectralfactor.algebra.radicals import Surd
from spectralfactor.algebra.regions import Region
from spectralfactor.algebra.roots import Location
from spectralfactor.algebra.text import power_text, sum_text
from spectralfactor.certified.computed import Computed
from spectralfactor.certified.enclosure import digits_to_bits
from spectralfactor.errors import InputError
from spectralfactor.problems.points import Point
from spectralfactor.problems.solution import Solution
from spectralfactor.writing.display.blocks import Block, Equation, Items, Prose, Quoted, Table, say
from spectralfactor.writing.display.formulas import (
    SHOWN_DIGITS,
    Formula,
    Shown,
    exactly,
    rounded,
    short_surd,
    split_root,
)
from spectralfactor.writing.display.notation import TEXT
from spectralfactor_invariants.precision import working_precision

TERMS_SHOWN = 160
_POINTS_SHOWN = 16
_SIDES = {"inside": "inside", "circle": "on the circle", "outside": "outside"}


def report(solution: Solution, digits: int | None = None) -> Iterator[Block]:
    """With no `digits`, numbers are rounded to a few, and a very long list is cut short."""
    if solution.rank == 0:
        yield from zero_spectrum(solution)
        return
    shown = shown_digits(solution.digits, digits)
    W = list(matrix_blocks("W", solution.W.computed, solution.digits, digits))
    yield say(f"${identity(solution)}$, where")
    yield from W
    yield Items(tuple(facts(solution, shown)))
    yield from point_blocks(solution, shown, everything=digits is not None)
    if any(x.limit and x.matrix.term_count > x.limit for x in W):
        yield say("W is cut short here. --digits N prints all of it, and so do --json and --output FILE.")


def shown_digits(proved: int, asked: int | None) -> int:
    return min(proved, asked or SHOWN_DIGITS)


def digits_in(spec: str) -> int | None:
    """The digits that a format specification such as ".30" asks for."""
    found = re.fullmatch(r"\.([1-9][0-9]{0,8})g?", spec)
    if spec and not found:
        raise InputError(f'a format gives the digits to show, as in ".30"; "{spec}" does not')
    return int(found[1]) if found else None


def identity(solution: Solution) -> str:
    return "Phi = W W*" if solution.problem.form == "WW*" else "Phi = W* W"


def zero_spectrum(solution: Solution) -> Iterator[Block]:
    height, width = solution.W.computed.shape
    lines = "columns" if height else "rows"
    yield say(
        f"$Phi$ is zero, so its rank is 0, and $W$ has no {lines}: it is the empty {height}x{width} matrix, "
        f"with McMillan degree 0 and no poles or zeros. A zero matrix with any number of {lines} is a "
        "factor too, but not one of full rank (Remark 2)."
    )
    if solution.problem.repairs:
        yield Items(tuple(_repairs(solution)))


def matrix_blocks(name: str, matrix: Computed, proved: int, asked: int | None) -> Iterator[Equation]:
    """The exact form if it is short. Decimals too, unless it is rational and no digits were asked for."""
    exact = None if matrix.exact is None else exactly(matrix.exact)
    limit = TERMS_SHOWN if asked is None else None
    if exact is not None:
        yield Equation(f"{name}(z)", exact, limit)
        if asked is None and not exact.has_radicals:
            return
    decimals = rounded(matrix.enclose(proved), shown_digits(proved, asked))
    dens = [x.den for _, _, x in decimals.nonzero()]
    if len(dens) > 1 and dens[0] and len(set(dens)) == 1:
        numerators = tuple(tuple(Formula(x.num) for x in row) for row in decimals.rows)
        yield Equation(f"d(z) {name}(z)", Shown(numerators, True), limit)
        yield Equation("d(z)", Shown(((Formula(dens[0]),),), True), limit)
    else:
        yield Equation(f"{name}(z)", decimals, limit)


def facts(solution: Solution, shown: int) -> Iterator[tuple[str, Prose]]:
    n, problem = solution.problem.phi.width, solution.problem
    yield "rank", (f"{solution.rank} ($Phi$ is {n}x{n})",)
    yield "McMillan degree", (f"{solution.mcmillan_degree} ($Phi$ has {2 * solution.mcmillan_degree})",)
    yield "regions", ("poles ", *region_prose(problem.poles), "; zeros ", *region_prose(problem.zeros))
    if solution.is_exact:
        yield "route", (f"exact, over {_exact_domain(solution)}",)
    else:
        yield (
            "route",
            (f"certified to {solution.digits} digits" + f", {shown} shown" * (shown < solution.digits),),
        )
        yield "error bound", (f"{error_bound(solution)} on each coefficient before it is rounded, proved",)
    yield from _checks(solution)
    yield from _repairs(solution)


def region_prose(region: Region) -> Prose:
    side = "strictly " * region.strict + region.side
    if not region.flip:
        return (side,)
    return f"{side}, flipped at ", Quoted(", ".join(point.text for point in region.flip))


def error_bound(solution: Solution) -> str:
    """The largest radius of a coefficient of W, rounded up."""
    W = solution.W.computed.enclose(solution.digits)
    polys = {id(p): p for grid in (W.num, W.den) for row in grid for p in row}.values()
    return decimal(arb(0, max(c.rad() for p in polys for c in p.coeffs())), 1)[1]


def field_name(field: Field) -> tuple[str, str]:
    """Its name, with square roots if they are short, and else a clause that defines its generator."""
    if field.degree == 1:
        return "Q", ""
    t = field.element(fmpq_poly([0, 1]))
    surd = short_surd(t)
    if surd is not None:
        return f"Q({', '.join(dict.fromkeys(TEXT.root(TEXT.surd(r)) for r in _radicands(surd)))})", ""
    powers = reversed(list(enumerate(field.modulus.coeffs())))
    terms = [(str(c), power_text("t", k)) for k, c in powers if c]
    kept = max(k for k in range(1, len(terms) + 1) if sum(len(c) + 7 for c, _ in terms[:k]) < 80)
    modulus = sum_text(terms[:kept]) + " + ..." * (kept < len(terms))
    value = decimal(ball(t, 64), SHOWN_DIGITS)[0]
    return f"a field Q(t) of degree {field.degree}", f"; t is the root near {value} of {modulus}"


def _radicands(surd: Surd) -> Iterator[Surd]:
    for _, radicands in surd.terms:
        for radicand in radicands:
            yield from _radicands(radicand)
            yield radicand


def _exact_domain(solution: Solution) -> str:
    W = solution.factorization.W.exact
    if W is None or all(split_root(x)[1] == 1 for x in W.left):
        outside = ""
    else:
        outside = f", times a square root for each {'column' if solution.problem.form == 'WW*' else 'row'}"
    proof = solution.factorization.proof
    name, definition = field_name(proof.field if proof else solution.problem.on_circle.field)
    return name + outside + definition


def _checks(solution: Solution) -> Iterator[tuple[str, Prose]]:
    checks = solution.checks
    consistent = [check.clause for check in checks if not check.proved]
    if not checks:
        yield "checks", ("off",)
    elif not consistent:
        yield "checks", (f"{len(checks)} passed, all proved",)
    else:
        counts = f"{len(checks) - len(consistent)} proved, {len(consistent)} only consistent"
        yield "checks", (f"{len(checks)} passed: {counts}",)


def _repairs(solution: Solution) -> Iterator[tuple[str, Prose]]:
    for repair in solution.problem.repairs:
        text = repair.get("description") or ", ".join(f"{key}: {value}" for key, value in repair.items())
        yield "repair", (Quoted(text),)


def point_blocks(solution: Solution, digits: int, everything: bool) -> Iterator[Block]:
    """One table of W's poles and zeros. A pair of conjugates takes one line."""
    rows, notes = [("", "at", "side", "structural indices")], []
    for kind, found in (("pole", solution.W.poles), ("zero", solution.W.zeros)):
        upper = [point for point in found if not point._below]
        if len(upper) > _POINTS_SHOWN and not everything:
            kept = {id(point) for point in sorted(upper, key=_interest)[: _POINTS_SHOWN // 2]}
            upper = [point for point in upper if id(point) in kept]
            notes.append(f"$W$ has {_census(kind, found)}; --digits N lists them all.")
        rows += [(kind, _place(p._root, digits), _side(p._root, digits), _indices(p.indices)) for p in upper]
        if not found:
            notes.append(f"$W$ has no {kind}s.")
    if len(rows) > 1:
        yield Table(tuple(rows))
    if notes:
        yield say(" ".join(notes))


def _interest(point: Point) -> tuple[bool, int, float]:
    """Infinity first, then the multiple points, then those nearest the circle."""
    return not point.is_infinite, -point.multiplicity, abs(abs(complex(point)) - 1)


def _census(kind: str, found: Sequence[Point]) -> str:
    counts = Counter(point.side for point in found)
    return (
        f"{kind}s at {len(found)} points ({', '.join(f'{n} {_SIDES[side]}' for side, n in counts.items())})"
    )


def _place(root: Location | None, digits: int) -> str:
    if root is None:
        return "infinity"
    if root.exact is not None and (surd := short_surd(root.exact)) and len(TEXT.surd(surd)) <= 16:
        return TEXT.surd(surd)
    value = root.ball(digits_to_bits(digits) + 16)
    real, imag = (decimal(part, digits)[0] for part in (value.real, value.imag))
    return real if root.is_real else f"{real} +/- {imag}j"


def _side(root: Location | None, digits: int) -> str:
    """With the distance from the circle, where the digits shown would hide it."""
    if root is None or root.side == "circle":
        return _SIDES[root.side if root else "outside"]
    bits = 64
    while True:  # ends, because the root is not on the circle
        with working_precision(bits):
            gap = abs(abs(root.ball(bits)) - 1)
            if gap.rel_accuracy_bits() > 16:
                is_hidden = gap < arb(10) ** -max(min(digits, SHOWN_DIGITS) - 2, 2)
                return root.side + f", by {decimal(gap, 2)[0]}" * is_hidden
        bits *= 2


def _indices(indices: Iterable[int]) -> str:
    runs = ((index, len(list(run))) for index, run in groupby(indices))
    return ", ".join(f"{k} ({n} times)" if n > 4 else ", ".join([str(k)] * n) for k, n in runs)
