"""Times the solver beside SCIP and the paper's method, and rewrites docs/benchmark.md."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from . import page
from .measure import Bench
from .plans import FULL, QUICK
from .runs import WrongAnswer

ROOT = Path(__file__).resolve().parents[3]


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a trial, written to build/ instead")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--scip-seconds", type=float, help=f"default: {FULL.scip_limit}")
    arguments = parser.parse_args()
    plan = QUICK if arguments.quick else FULL
    plan = replace(plan, scip_limit=arguments.scip_seconds or plan.scip_limit)
    bench = Bench(ROOT / "build", plan, arguments.seed)
    try:
        results = [bench.compare(name) for name in plan.compared]
        sections = {
            "summary": bench.summary(results) + "\n" + page.machine(arguments.seed),
            "comparison": bench.comparison(results),
            "threads": bench.threads(),
            "growth": bench.growth(),
            "kernel": bench.kernel(),
        }
    except WrongAnswer as fault:
        sys.exit(f"Wrong answer: {fault}")
    folder = ROOT / ("build" if arguments.quick else "docs")
    text = page.fill((ROOT / "docs/benchmark.md").read_text(), sections)
    (folder / "benchmark.md").write_text(text)
    page.plot(results, plan, folder / "benchmark.svg")
    print("", *sections.values(), f"Wrote {folder / 'benchmark.md'}", sep="\n\n")


main()
