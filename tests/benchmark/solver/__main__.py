"""Times the solver beside SCIP, cvxpy and the paper's method, and rewrites docs/benchmark.md."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from . import convex, page
from .folder import compare_folders
from .measure import Bench
from .plans import FULL, QUICK
from .runs import WrongAnswer

ROOT = Path(__file__).resolve().parents[3]
PARTS = ("comparison", "threads", "growth", "kernel", "everyday", "back-test", "few-assets")


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a trial, written to build/ instead")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--scip-seconds", type=float, help=f"default: {FULL.scip_limit}")
    chosen = parser.add_mutually_exclusive_group()
    chosen.add_argument("--only", nargs="+", choices=PARTS, default=PARTS, help="only these parts")
    chosen.add_argument(
        "--nl",
        nargs="+",
        type=Path,
        metavar="FOLDER",
        help="only compare with SCIP on the .nl files in these folders, both with SCIP's limit",
    )
    arguments = parser.parse_args()
    for folder in arguments.nl or ():
        if not any(folder.glob("*.nl")):
            parser.error(f"{folder} holds no .nl file")
    return arguments


def measure_own(bench: Bench, parts: list[str], folder: Path) -> dict[str, str]:
    sections = {}
    if "comparison" in parts:
        results = [bench.compare(name) for name in bench.plan.compared]
        sections["summary"] = (
            f"{bench.summary(results)}\n{page.machine()} The seed is {bench.seed}."
        )
        sections["comparison"] = bench.comparison(results)
        page.plot(results, bench.plan, folder / "benchmark.svg")
    others = {
        "threads": Bench.threads,
        "growth": Bench.growth,
        "kernel": Bench.kernel,
        "everyday": convex.everyday,
        "back-test": convex.back_test,
        "few-assets": convex.few_assets,
    }
    return sections | {name: measure(bench) for name, measure in others.items() if name in parts}


def main() -> None:
    arguments = read_arguments()
    plan = QUICK if arguments.quick else FULL
    plan = replace(plan, scip_limit=arguments.scip_seconds or plan.scip_limit)
    folder = ROOT / ("build" if arguments.quick else "docs")
    try:
        if arguments.nl:
            found = compare_folders(ROOT / "build/ratiod", arguments.nl, plan.scip_limit)
            sections = {"public": f"{found}\n\n{page.machine()}"}
        else:
            sections = measure_own(
                Bench(ROOT / "build", plan, arguments.seed), arguments.only, folder
            )
    except WrongAnswer as fault:
        sys.exit(f"Wrong answer: {fault}")
    text = page.fill((ROOT / "docs/benchmark.md").read_text(), sections)
    (folder / "benchmark.md").write_text(text)
    print("", *sections.values(), f"Wrote {folder / 'benchmark.md'}", sep="\n\n")


main()
