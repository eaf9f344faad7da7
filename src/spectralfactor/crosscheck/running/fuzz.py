"""Search with Hypothesis for a spectrum on which an implementation fails, and shrink it."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from random import Random
from tempfile import TemporaryDirectory

from hypothesis import HealthCheck, Phase, Verbosity, assume, configuration, find, settings
from hypothesis.errors import NoSuchExample, Unsatisfiable

from spectralfactor.crosscheck.running.draws import problems
from spectralfactor.crosscheck.running.implementation import Implementation
from spectralfactor.crosscheck.running.trial import Outcome, trial
from spectralfactor.crosscheck.vectors.flags import in_scope
from spectralfactor.crosscheck.vectors.vector import Vector, unsolved
from spectralfactor.errors import InputError
from spectralfactor.problems.problem import Problem
from spectralfactor.progress import listening, report


@dataclass(frozen=True)
class Search:
    """`counts` has the verdicts on all the distinct spectra that were tried, those of shrinking included."""

    counts: dict[str, int]
    smallest: tuple[Vector, Outcome] | None


def search(
    implementation: Implementation, tolerance: float, seed: int, max_examples: int, wanted: Collection[str]
) -> Search:
    """Try spectra that doubles hold exactly, until a verdict is in `wanted`. Then shrink that spectrum."""
    tried: dict[str, Outcome] = {}
    failures: list[tuple[Vector, Outcome]] = []

    def fails(problem: Problem) -> bool:
        """Each problem is run once, so an implementation that is not deterministic cannot derail this."""
        key = json.dumps(problem.to_json())
        if key not in tried:
            report(f"{'shrinking' if failures else 'searching'}: {len(tried)} spectra tried")
            with listening(lambda _: None):
                vector = unsolved(problem, "the spectrum")
                assume(in_scope(vector.flags, [*implementation.scope, "doubles"]))
                tried[key] = trial(implementation, vector, tolerance)
            if tried[key].verdict in wanted:
                failures.append((vector, tried[key]))
        return tried[key].verdict in wanted

    options = settings(
        max_examples=max_examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[Phase.generate, Phase.shrink],
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )
    with implementation, TemporaryDirectory() as scratch:
        configuration.set_hypothesis_home_dir(scratch)  # or it leaves a folder where the user stands
        try:
            find(problems(implementation.scope), fails, settings=options, random=Random(seed))
        except (NoSuchExample, Unsatisfiable):
            if not tried:
                raise InputError("no spectrum in the scope was drawn; raise --max-examples") from None
        finally:
            configuration.set_hypothesis_home_dir(None)
    counts = dict(Counter(outcome.verdict for outcome in tried.values()))
    return Search(counts, min(failures, key=lambda failure: size(failure[0]), default=None))


def size(vector: Vector) -> tuple[int, int, int]:
    """Smaller means fewer channels, then fewer lags, then shorter text."""
    lags = len(vector.doubles["lags"]) + len(vector.doubles["denominator_lags"])
    return len(vector.problem["phi"]), lags, len(json.dumps(vector.problem))
