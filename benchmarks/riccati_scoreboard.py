"""Judge scipy's Riccati solvers on a folder of problems, and write the table of docs/riccati-scoreboard.md.

    python -m benchmarks.riccati_scoreboard FOLDER

Each problem is a .npz file with A, B, Q, R, S and dt, which is 0 in continuous time.
"""

import argparse
import multiprocessing
import os
import platform
import re
import warnings
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import scipy.linalg

import spectralfactor as sf

PAGE = Path(__file__).parent.parent / "docs" / "riccati-scoreboard.md"
HEADING = "## The table\n"
COLUMNS = "Problem", "States", "Inputs", "Closed loop", "Residual", "Error in norm", "Worst entry", "Verdict"


def scipy_solution(A, B, Q, R, S, time):
    """X, or else the name of what was raised. Releases 1.16.0 to 1.16.2 mishandle `s` without `e`."""
    solver = scipy.linalg.solve_discrete_are if time == "discrete" else scipy.linalg.solve_continuous_are
    cross = {"s": S, "e": np.eye(len(A))} if S.any() else {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return solver(A, B, Q, R, **cross)
        except (ValueError, np.linalg.LinAlgError) as error:
            return type(error).__name__


def exactly(M):
    """The binary fractions that scipy is given, and not their shortest decimals."""
    return [[Fraction(x) for x in row] for row in M.tolist()]


def cells(arrays, time):
    """The columns from "Closed loop" on."""
    X, data = scipy_solution(*arrays, time), [exactly(M) for M in arrays]
    try:
        ours = sf.solve_riccati(*data, time=time, digits=30)
    except sf.SpectralFactorError as error:
        return [error.kind.replace("_", " "), "", "", "", "not judged"]
    if isinstance(X, str):
        return [ours.closed_loop, "", "", "", f"raised `{X}`"]
    report = sf.check_riccati(*data, time=time, X=exactly(X))
    pairs = [(x, y) for a, b in zip(X.tolist(), ours.X.tolist()) for x, y in zip(a, b)]
    norm = max(abs(x - y) for x, y in pairs) / (max(abs(y) for _, y in pairs) or 1)
    figures = [f"{float(x):.0e}" if x else "0" for x in (report.residual, norm, report.forward_error)]
    where = "" if report.ok or not report.worst_entry else f" at {report.worst_entry}"
    return [ours.closed_loop, *figures, report.verdict + where]


def row(path, seconds):
    with np.load(path) as file:
        arrays = [np.atleast_2d(file[name]).astype(float) for name in "ABQRS"]
        time = "discrete" if file["dt"] else "continuous"
    with multiprocessing.Pool(1) as pool:
        try:
            found = pool.apply_async(cells, (arrays, time)).get(seconds)
        except multiprocessing.TimeoutError:
            found = [f"not found in {seconds:g} s", "", "", "", "not judged"]
    return [f"`{path.stem}`", *map(str, arrays[1].shape), *found]


def table(rows):
    packages = ", ".join(f"{name} {version(name)}" for name in ("scipy", "numpy"))
    verdicts = [cells[-1].partition(" at ")[0].partition(" `")[0] for cells in rows]
    counts = ", ".join(f"{verdicts.count(word)} {word}" for word in sorted(set(verdicts)))
    lines = [f"| {' | '.join(cells)} |" for cells in (COLUMNS, ["---"] * len(COLUMNS), *rows)]
    return f"\nWith {packages}, on {platform.machine()}: {counts}.\n\n" + "\n".join(lines) + "\n"


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--page", type=Path, default=PAGE, help="the page whose last section is replaced")
    parser.add_argument("--seconds", type=float, default=600, help="the most that one problem may take")
    args = parser.parse_args(arguments)
    paths = sorted(args.folder.glob("*.npz"), key=lambda p: re.sub(r"\d+", lambda m: m[0].zfill(9), p.stem))
    if not paths:
        parser.error(f"{args.folder} holds no .npz file")
    rows = []
    for path in paths:
        rows.append(row(path, args.seconds))
        print(*rows[-1], sep="  ", flush=True)
    above = args.page.read_text(encoding="utf-8").partition(HEADING)[0] if args.page.exists() else ""
    args.page.write_text(above + HEADING + table(rows), encoding="utf-8")


if __name__ == "__main__":
    main()
