"""`spectralfactor conform`."""

from __future__ import annotations

import argparse
import os

from spectralfactor.cli.check import add_tolerance_argument
from spectralfactor.crosscheck.judge.reference import read_tolerance
from spectralfactor.crosscheck.running.adapters import ADAPTERS
from spectralfactor.crosscheck.running.conform import run_vectors
from spectralfactor.crosscheck.running.implementation import Implementation
from spectralfactor.crosscheck.vectors.flags import SCOPES
from spectralfactor.crosscheck.vectors.vector import unsolved, vectors
from spectralfactor.errors import InputError
from spectralfactor.progress import report
from spectralfactor.reading.problem import read_problem
from spectralfactor.writing.files.json_text import json_text
from spectralfactor.writing.files.whole import write_whole


def configure(parser: argparse.ArgumentParser) -> None:
    add_implementation_arguments(parser)
    add = parser.add_argument
    add("--flag", action="append", default=[], metavar="FLAG", help="only the vectors with this flag")
    add(
        "--id",
        action="append",
        default=[],
        metavar="PATTERN",
        help="only these vectors, as in 'daubechies-*'",
    )
    add(
        "--problem", action="append", default=[], metavar="FILE", help="this problem, in place of the vectors"
    )
    add("--json", action="store_true", help="print every outcome as JSON")
    add("--junit", metavar="FILE", help="also write JUnit XML to this file")


def add_implementation_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--impl", metavar="NAME", help=f"module:function, file.py:function, or one of {', '.join(ADAPTERS)}")
    add("--command", metavar="CMD", help="a program that speaks the JSON protocol; no shell is used")
    add = parser.add_argument
    add("--scope", action="append", default=[], metavar="WORDS", help=f"narrow the scope: {','.join(SCOPES)}")
    add("--timeout", type=float, metavar="SECONDS", help="the time for one problem (10; for self, 120)")
    add_tolerance_argument(parser)


def load_implementation(args: argparse.Namespace) -> Implementation:
    if args.impl is not None:
        return Implementation.of_python(args.impl, args.scope, args.timeout)
    return Implementation.of_command(args.command, args.scope, args.timeout)


def require_place(path: str | None) -> None:
    """Refuse, before a long run, a file that could not be written after it."""
    if path is not None and (os.path.isdir(path) or not os.path.isdir(os.path.dirname(path) or ".")):
        raise InputError(f"cannot write {path}: it is a directory, or its directory does not exist")


def run(args: argparse.Namespace) -> int:
    require_place(args.junit)
    if args.problem and (args.flag or args.id):
        raise InputError("--problem takes the place of the vectors, so it goes with neither --flag nor --id")
    chosen = [unsolved(read_problem(path), path) for path in args.problem] or vectors(
        flags=args.flag, ids=args.id
    )
    outcome = run_vectors(load_implementation(args), chosen, read_tolerance(args.tolerance))
    report("")
    print(json_text(outcome.to_json()) if args.json else outcome)
    if args.junit is not None:
        write_whole(args.junit, outcome.to_junit().encode())
    return 0 if outcome.ok else 1
