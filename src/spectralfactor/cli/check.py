"""`spectralfactor check`."""

from __future__ import annotations

import argparse

from spectralfactor.cli.inputs import add_problem_arguments, load_problem
from spectralfactor.crosscheck.judge.check import check
from spectralfactor.crosscheck.judge.reading import load_candidate
from spectralfactor.crosscheck.judge.reference import TOLERANCE
from spectralfactor.errors import InputError
from spectralfactor.progress import report
from spectralfactor.writing.files.json_text import json_text


def configure(parser: argparse.ArgumentParser) -> None:
    add_problem_arguments(parser, required=True)
    parser.add_argument(
        "candidate",
        metavar="CANDIDATE",
        help='a JSON file such as {"W": [["2 + 1/z"]]}, a .npz or .mat file, or - for standard input',
    )
    add_tolerance_argument(parser)
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def add_tolerance_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--tolerance",
        default=TOLERANCE,
        metavar="X",
        help="the largest relative forward error that passes (1e-8)",
    )


def run(args: argparse.Namespace) -> int:
    if args.problem == args.candidate == "-":
        raise InputError("only one of PROBLEM and CANDIDATE can come from standard input")
    verdict = check(load_problem(args), load_candidate(args.candidate), args.tolerance)
    report("")
    print(json_text(verdict.to_json()) if args.json else verdict)
    return 0 if verdict.ok else 1
