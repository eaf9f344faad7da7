"""Flags name what is hard about a problem. A scope names what an implementation takes."""

from __future__ import annotations

from collections.abc import Iterable

from flint import arb

from spectralfactor.algebra.regions import INSIDE
from spectralfactor.algebra.structure import Structure
from spectralfactor.errors import InputError
from spectralfactor.lemmas.spectrum import Spectrum
from spectralfactor.problems.problem import Problem
from spectralfactor_invariants.precision import working_precision

FLAGS = {
    "scalar": "Phi is 1x1.",
    "matrix": "Phi is larger than 1x1.",
    "polynomial": "Phi is a polynomial in z and 1/z.",
    "rational": "Phi has poles other than 0 and infinity.",
    "easy": "Small and well conditioned. A failure here points to a convention, not to rounding.",
    "published": "A problem from the literature or from a library's examples; see its source.",
    "near_circle_zero": "A zero lies off the unit circle, within 1/100 of it.",
    "near_circle_pole": "A pole lies off the unit circle, within 1/100 of it.",
    "circle_zero": "A zero lies on the unit circle.",
    "circle_pole": "A pole lies on the unit circle.",
    "repeated_root": "W has a multiple pole or zero, other than 0 and infinity.",
    "rank_deficient": "Phi is singular at every point.",
    "nearly_deficient": "Phi has full rank, but is close to a spectrum that has not.",
    "bad_scaling": "Phi is very large or very small, or its channels differ widely in size.",
    "large": "Phi is at least 6x6.",
    "high_degree": "An entry of Phi has at least 16 lags.",
    "other_regions": "The poles or zeros of W are not all to lie inside the circle.",
    "dual_form": "The form is Phi = W W*.",
    "rounded_input": "The doubles do not hold Phi exactly.",
    "invalid": "Phi is not a spectrum, and must be refused.",
}

SCOPES = {
    "scalar": {"matrix"},
    "polynomial": {"rational"},
    "full_rank": {"rank_deficient"},
    "definite": {"rank_deficient", "circle_zero", "circle_pole"},
    "outer": {"other_regions", "dual_form"},
    "doubles": {"rounded_input"},
    "valid": {"invalid"},
}
"""Each word of a scope rules out the problems that have one of these flags."""


def read_words(value: object, known: Iterable[str], what: str) -> tuple[str, ...]:
    """Names from `known`, in its order, given as a collection or separated by commas."""
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    words = {word.lower().replace("-", "_") for item in items for word in str(item).replace(",", " ").split()}
    names = list(known)
    for word in sorted(words.difference(names)):
        raise InputError(f"{word[:40]!r} is not a {what}; they are {', '.join(names)}")
    return tuple(name for name in names if name in words)


def read_scope(value: object) -> tuple[str, ...]:
    return read_words(value, SCOPES, "scope word")


def in_scope(flags: Iterable[str], scope: Iterable[str]) -> bool:
    return {flag for word in scope for flag in SCOPES[word]}.isdisjoint(flags)


def flags_of(problem: Problem, spectrum: Spectrum | None, lags: int, exact: bool) -> set[str]:
    """The flags that follow from the problem itself. `spectrum` is None if Phi is not one."""
    phi = problem.on_circle
    polynomial = all(x.is_laurent for x in phi.entries())
    tests = {
        "scalar" if phi.width == 1 else "matrix": True,
        "polynomial" if polynomial else "rational": True,
        "rank_deficient": (spectrum or Structure(phi)).rank < phi.width,
        "large": phi.width >= 6,
        "high_degree": lags >= 16,
        "other_regions": (problem.poles, problem.zeros) != (INSIDE, INSIDE),
        "dual_form": problem.form == "WW*",
        "rounded_input": not exact,
        "invalid": spectrum is None,
    }
    return {flag for flag, holds in tests.items() if holds} | (_root_flags(spectrum) if spectrum else set())


def _root_flags(spectrum: Spectrum) -> set[str]:
    flags = set()
    for root in [*spectrum.circle, *(pair.inner for pair in spectrum.pairs if pair.outer)]:
        indices, on_circle = spectrum.indices(root), root.side == "circle"
        with working_precision(96):
            near = abs(root.ball(64)) > arb(99) / 100
        for name, sign in (("zero", 1), ("pole", -1)):
            multiplicity = sum(max(sign * k, 0) for k in indices) // (2 if on_circle else 1)
            if multiplicity and near:
                flags.add(f"circle_{name}" if on_circle else f"near_circle_{name}")
            if multiplicity > 1:
                flags.add("repeated_root")
    return flags
