"""`spectralfactor verify`."""

from __future__ import annotations

import argparse
import json

from spectralfactor_invariants.certificate import verify


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "result", metavar="RESULT", help="a result file with a certificate; - is standard input"
    )
    parser.add_argument("--json", action="store_true", help="print the report as JSON")


def run(args: argparse.Namespace) -> int:
    report = verify(args.result)
    print(json.dumps(report.to_json()) if args.json else report)
    return 0 if report.ok else 1
