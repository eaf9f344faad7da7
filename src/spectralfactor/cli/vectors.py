"""`spectralfactor vectors`."""

from __future__ import annotations

import argparse

from spectralfactor.crosscheck.vectors.generate import generate
from spectralfactor.crosscheck.vectors.vector import shipped
from spectralfactor.progress import report
from spectralfactor.writing.files.whole import write_whole


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("--regenerate", action="store_true", help="compute them again, and do not copy the shipped file")
    add("--schema", action="store_true", help="give their JSON Schema")
    parser.add_argument("--output", metavar="FILE", help="write to this file, and not to standard output")


def run(args: argparse.Namespace) -> int:
    text = (
        generate() if args.regenerate else shipped("vectors.schema.json" if args.schema else "vectors.json")
    )
    report("")
    if args.output is None:
        print(text, end="")
    else:
        write_whole(args.output, text.encode())
    return 0
