"""`spectralfactor fuzz`."""

from __future__ import annotations

import argparse
import shlex
from hashlib import sha256

from spectralfactor.cli.conform import add_implementation_arguments, load_implementation, require_place
from spectralfactor.cli.inputs import whole_number
from spectralfactor.crosscheck.judge.reference import TOLERANCE, read_tolerance
from spectralfactor.crosscheck.judge.report import finite
from spectralfactor.crosscheck.running.trial import FAILURES
from spectralfactor.crosscheck.vectors.flags import read_scope, read_words
from spectralfactor.errors import InputError
from spectralfactor.extras import require
from spectralfactor.progress import report
from spectralfactor.writing.files.json_text import json_text
from spectralfactor.writing.files.whole import write_whole


def configure(parser: argparse.ArgumentParser) -> None:
    add_implementation_arguments(parser)
    add = parser.add_argument
    add("--seed", type=whole_number, default=0, metavar="N", help="the same seed gives the same search (0)")
    add("--max-examples", type=whole_number, default=200, metavar="N", help="spectra to draw (200)")
    add("--only", default=FAILURES, metavar="VERDICTS", help=f"look only for some of {','.join(FAILURES)}")
    add("--output", metavar="FILE", help="where to save a failure (failure-HASH.json)")
    add("--json", action="store_true", help="print the outcome as JSON")


def run(args: argparse.Namespace) -> int:
    require("hypothesis", "fuzz")
    from spectralfactor.crosscheck.running.fuzz import search

    require_place(args.output)
    wanted = read_words(args.only, FAILURES, "kind of failure")
    if args.max_examples < 1 or not wanted:
        raise InputError("--max-examples must be at least 1, and --only must name a kind of failure")
    implementation, tolerance = load_implementation(args), read_tolerance(args.tolerance)
    found = search(implementation, tolerance, args.seed, args.max_examples, wanted)
    report("")
    tally = ", ".join(f"{count} {verdict.replace('_', ' ')}" for verdict, count in found.counts.items())
    lines = [f"{implementation.name}, seed {args.seed}: {tally}", *filter(None, [implementation.warning])]
    failure: dict[str, object] | None = None
    if found.smallest is None:
        lines.append("no failure found" if wanted == FAILURES else "no failure of that kind found")
    else:
        vector, outcome = found.smallest
        path = args.output or f"failure-{sha256(json_text(vector.problem).encode()).hexdigest()[:8]}.json"
        replay = _replay(args, tolerance, path)
        write_whole(
            path,
            (json_text({**vector.problem, "comment": outcome.summary, "replay": replay}) + "\n").encode(),
        )
        failure = {"problem": vector.problem, "verdict": outcome.verdict, "detail": outcome.detail}
        failure |= {"forward_error": finite(outcome.forward_error), "file": path, "replay": replay}
        shown = "[" + "; ".join(map(", ".join, vector.problem["phi"])) + "]"
        options = [f"{key} = {vector.problem[key]}" for key in ("poles", "zeros", "form")]
        lines += ["", "the smallest failure found:", f"  phi = {shown}"]
        lines += [f"  {', '.join(options)}"] * ("outer" not in implementation.scope)
        lines += [f"  {outcome.summary}", "", f"saved as {path}; replay it with:", f"  {replay}"]
    head = {"format": 1, "ok": failure is None, "implementation": implementation.name, "seed": args.seed}
    print(json_text({**head, "counts": found.counts, "failure": failure}) if args.json else "\n".join(lines))
    return 0 if failure is None else 1


def _replay(args: argparse.Namespace, tolerance: float, path: str) -> str:
    words = ["--command", args.command] if args.impl is None else ["--impl", args.impl]
    words += ["--problem", f"./{path}" if path.startswith("-") else path]
    words += ["--scope", ",".join(read_scope(args.scope))] * bool(args.scope)
    words += ["--tolerance", repr(tolerance)] * (tolerance != TOLERANCE)
    words += ["--timeout", repr(args.timeout)] * (args.timeout is not None)
    words += [word for setting in args.limit for word in ("--limit", setting)]
    return shlex.join(["spectralfactor", "conform", *words])
