"""Run every adapter on the vectors and under the fuzzer, and write docs/scoreboard.md and its plot.

usage: python -m benchmarks.scoreboard
"""

from __future__ import annotations

import os
import platform
import sys
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

from spectralfactor.crosscheck.judge.reference import TOLERANCE
from spectralfactor.crosscheck.running.adapters import ADAPTERS
from spectralfactor.crosscheck.running.fuzz import search, size
from spectralfactor.crosscheck.running.implementation import TIMEOUT, Implementation
from spectralfactor.crosscheck.running.trial import FAILURES, VERDICTS
from spectralfactor.crosscheck.vectors.flags import FLAGS
from spectralfactor.extras import require
from spectralfactor.testing import Conformance, conform, vectors

DOCS = Path(__file__).parent.parent / "docs"
LOOSE = 1e-4
FAMILIES = {
    "near-zero-real-": "a simple zero",
    "near-zero-double-": "a double zero",
    "near-zero-matrix-": "a simple zero of a 2x2 spectrum",
}
CALLS = {
    "self": "`factorize` on the exact text, with its default method",
    "scipy-dare": "`scipy.linalg.solve_discrete_are` with its defaults, on a shift register whose Popov "
    "function is Phi",
    "scipy-minimum-phase": "`scipy.signal.minimum_phase`, homomorphic, with `n_fft=65536`",
    "slicot-sb08nd": "SLICOT's SB08ND, as `ctrlsys.sb08nd`; a non-zero `INFO` is a refusal",
    "wilson": "`minimum_phase_decomposition` on 4096 frequencies, with a relative tolerance of 1e-10 and "
    "100 iterations; its warning is a refusal; judged at 65 of the frequencies",
    "janashia-lagvilava": "`janashia_lagvilava.spectral_factor` on Phi scaled to about 1, with `eta=1/16` "
    "and `eps=1e-12`",
}

PAGE = """\
# Scoreboard

How five floating-point solvers do on the [test vectors](crosscheck.md#test-vectors), most of which are
made to be hard. A factor is right when its forward error is at most {tolerance:g}, and a peer has
{timeout:g} s for each vector. Peers get only the vectors in their scope that doubles hold exactly, so no
error below comes from rounding the input. Scopes differ, so compare within a flag and not by the totals.

`python -m benchmarks.scoreboard` writes this page. This run: Python {python}, numpy {numpy},
{system}. For one row, run `spectralfactor conform --impl NAME`.

## Totals

{totals}

The last column counts the right and the inaccurate answers whose error is at most {loose:g}.

## Right, of those in scope, by flag

{by_flag}

## Error against distance from the circle

![Forward error of each solver against the distance of a zero from the unit circle](scoreboard.png)

The points are the vectors {families}. A gap in a line is a refusal or a time-out.

## Smallest failing inputs

The smallest is the one with the fewest channels, then the fewest lags, then the shortest text, among the
failed vectors and what `spectralfactor fuzz --impl NAME` finds with its default seed. The second row of a
solver is from `--only silently_wrong`. To run one again, put `{{"phi": "..."}}` in a file and give it to
`conform --problem`.

{smallest}

## What was called

{calls}

Read the failures with these in mind:

- A zero of W of multiplicity m on the circle is a 2m-fold zero of Phi. A backward stable method in doubles
  may then be off by about 1e-16^(1/2m), so those failures belong to the problem more than to the solver.
- `minimum_phase` is a tool for filter design. It adds 1e-7 of the spectrum's least value before it takes the
  logarithm, which alone can put an easy factor off by 5e-8.
- The methods that work on an FFT grid need a grid much finer than a zero's distance from the circle. So their
  results near the circle depend on the settings above, and a longer grid or more time moves the limit.
- nlft-qsp marks its Janashia-Lagvilava module as experimental.
- Rounding differs between builds of LAPACK, so a borderline verdict may differ on another machine.
"""


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def totals(runs: dict[str, Conformance]) -> str:
    def row(name: str, run: Conformance) -> list[object]:
        errors = [x.forward_error for x in run.outcomes if x.verdict in ("right", "inaccurate")]
        return [f"`{name}`", *run.counts().values(), sum((error or 0) <= LOOSE for error in errors)]

    header = ["Implementation", *(verdict.replace("_", " ") for verdict in VERDICTS), f"within {LOOSE:g}"]
    return table(header, (row(*item) for item in runs.items()))


def by_flag(runs: dict[str, Conformance]) -> str:
    def cell(counts: dict[str, int]) -> str:
        run = sum(counts.values()) - counts["skipped"]
        return f"{counts['right']}/{run}" if run else ""

    rows = ([flag, *(cell(run.counts(flag)) for run in runs.values())] for flag in FLAGS)
    return table(["Flag", *(f"`{name}`" for name in runs)], rows)


def smallest_failures(name: str, run: Conformance) -> list[list[str]]:
    by_id, rows = {vector.id: vector for vector in vectors()}, []
    for wanted in (FAILURES, ("silently_wrong",)):
        found = [(by_id[x.id], x) for x in run.failures if x.verdict in wanted]
        fuzzed = search(Implementation.of_python(name, (), None), TOLERANCE, 0, 200, wanted).smallest
        if not found and not fuzzed:
            return rows or [[f"`{name}`", "none found", "", ""]]
        vector, outcome = min(filter(None, [*found, fuzzed]), key=lambda failure: size(failure[0]))
        phi = "; ".join(map(", ".join, vector.problem["phi"]))
        phi = f"[{phi}]" if "matrix" in vector.flags else phi
        error = "" if outcome.forward_error is None else f"{outcome.forward_error:.1e}"
        row = [f"`{name}`", f"`{phi}`", outcome.verdict.replace("_", " "), error]
        rows += [row] * (row not in rows)
    return rows


def plot(runs: dict[str, Conformance], path: Path) -> None:
    figure = require("matplotlib.figure", "plot").Figure(figsize=(11, 4.2), layout="constrained")
    panels = figure.subplots(1, len(FAMILIES), sharey=True)
    peers = {name: run for name, run in runs.items() if name != "self"}
    for axes, (prefix, title) in zip(panels, FAMILIES.items()):
        for (name, run), marker in zip(peers.items(), "os^Dv"):
            outcomes = [x for x in run.outcomes if x.id.startswith(prefix)]
            distances = [2.0 ** -int(x.id.removeprefix(prefix)) for x in outcomes]
            errors = [
                float("nan") if x.forward_error is None else max(x.forward_error, 1e-17) for x in outcomes
            ]
            axes.loglog(distances, errors, marker=marker, markersize=4, linewidth=1.2, label=name)
        axes.axhline(TOLERANCE, color="grey", linestyle="--", linewidth=1, label="tolerance")
        axes.set(title=title, xlabel="distance of the zero from the circle")
        axes.invert_xaxis()
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("forward error (1e-17 or less at the bottom)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=6, frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    runs, failures = {}, []
    for name in ADAPTERS:
        print(name, file=sys.stderr)
        runs[name] = conform(name)
        failures += smallest_failures(name, runs[name])
    plot(runs, DOCS / "scoreboard.png")
    calls = (
        [f"`{name}`", run.version, ", ".join(run.scope) or "everything", CALLS[name]]
        for name, run in runs.items()
    )
    page = PAGE.format(
        tolerance=TOLERANCE,
        timeout=TIMEOUT,
        loose=LOOSE,
        python=platform.python_version(),
        numpy=version("numpy"),
        system=f"{platform.system()} on {platform.machine()} with {os.cpu_count()} cores",
        totals=totals(runs),
        by_flag=by_flag(runs),
        families=", ".join(f"`{prefix}*`" for prefix in FAMILIES),
        smallest=table(["Implementation", "Phi", "Verdict", "Forward error"], failures),
        calls=table(["Implementation", "Version", "Scope", "Call"], calls),
    )
    (DOCS / "scoreboard.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
