"""A long campaign on all cores: `make fuzz EXAMPLES=20000 SHARD=0`.

The work is cut into jobs, each with a seed made from the shard's number and its own. So a run does not
depend on the number of cores, and more machines simply take more shards.
"""

import argparse
import json
import os
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle
from pathlib import Path

from fuzz.properties import PROPERTIES
from fuzz.runner import Run
from spectralfactor.writing.files.whole import write_whole

JOB_SIZE = 250


def run_job(job):
    """(property, examples that passed, a description of the failure or None)."""
    name, examples, seed, folder = job
    run = Run()
    try:
        run.check(PROPERTIES[name], examples, seed)
    except Exception as error:
        folder.mkdir(parents=True, exist_ok=True)
        paths = [folder / f"{name}-{seed}-{k}.json" for k in range(len(run.problems))]
        for path, problem in zip(paths, run.problems):
            source = f"fuzz property {name}, seed {seed}: {error!r}"
            write_whole(path, json.dumps({"source": source, **problem}, indent=1).encode())
        return name, run.examples, f"{name}, seed {seed}: {error!r}; saved {', '.join(map(str, paths))}"
    return name, run.examples, None


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--examples", type=int, default=20_000)
    parser.add_argument("--shard", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=PROPERTIES, default=list(PROPERTIES))
    parser.add_argument("--workers", type=int, default=os.cpu_count())
    parser.add_argument("--failures", type=Path, default=Path("fuzz/failures"))
    args = parser.parse_args()
    size = min(JOB_SIZE, -(-args.examples // len(args.only)))
    jobs = [
        (name, size, args.shard * 10**6 + k, args.failures)
        for k, name in zip(range(-(-args.examples // size)), cycle(args.only))
    ]
    start, counts, failures = time.monotonic(), Counter(), 0
    with ProcessPoolExecutor(args.workers) as pool:
        for name, examples, failure in pool.map(run_job, jobs):
            counts[name] += examples
            failures += failure is not None
            print(failure or f"[{time.monotonic() - start:.0f} s] {name}: {examples} passed", flush=True)
    print(f"shard {args.shard}: {counts.total()} examples passed, {failures} jobs failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
