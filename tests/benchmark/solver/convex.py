"""Everyday models as typed, beside convex forms that are made by hand. Both have one thread."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from typing import Any

import numpy
import pandas

import ratiod

from .everyday import BACK_TEST, KINDS, windows
from .measure import SHIFT, Bench, figure, table
from .runs import WrongAnswer

PEER_MEMORY = 4 << 30
PEER_ACCURACY = 2e-5


def by_hand(*arguments: object) -> dict[str, Any] | None:
    """None if it fails, as by passing its memory cap."""
    command = ["prlimit", f"--as={PEER_MEMORY}", sys.executable, "-m", f"{__package__}.by_hand"]
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    done = subprocess.run([*command, *map(str, arguments)], stdout=subprocess.PIPE, env=one_thread)
    return dict(json.loads(done.stdout.splitlines()[-1])) if done.returncode == 0 else None


@dataclass(frozen=True)
class Pair:
    name: str
    seconds: float
    result: dict[str, Any]
    peer: dict[str, Any] | None

    @property
    def finished(self) -> bool:
        return bool(self.result["status"] == "optimal")

    @property
    def peer_finished(self) -> bool:
        return bool(self.peer and self.peer["finished"])

    def times(self, limit: float) -> tuple[float, float]:
        theirs = self.peer["seconds"] if self.peer and self.peer_finished else limit
        return self.seconds if self.finished else limit, theirs


def check(name: str, result: dict[str, Any], sign: int, value: float, is_optimum: bool) -> None:
    slack = PEER_ACCURACY * abs(value)
    if result["status"] in ("infeasible", "unbounded"):
        raise WrongAnswer(f"{name} is said to be {result['status']}")
    if result["bound"] is not None and sign * (result["bound"] - value) > slack:
        raise WrongAnswer(f"{name} has a point of value {value!r}, past {result['bound']!r}")
    found = result["objective"]
    if is_optimum and found is not None and sign * (value - found) > slack:
        raise WrongAnswer(f"{name} has the optimum {value!r} by hand, and not {found!r}")


def as_typed(command: list[str]) -> tuple[float, dict[str, Any]]:
    start = time.perf_counter()
    output = subprocess.run(command, stdout=subprocess.PIPE).stdout
    if not output:
        raise WrongAnswer("the model was refused")
    return time.perf_counter() - start, json.loads(output)


def compare(bench: Bench, name: str) -> Pair:
    """Both start from the same CSV files. A run of under a second is the best of three."""
    print(name, flush=True)
    kind_name, size = name.split("-")
    kind, limit = KINDS[kind_name], bench.plan.limit
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.txt").write_text(kind.model)
        command = [str(bench.build / "ratiod"), "solve", f"{folder}/model.txt", "--json"]
        command += ["--threads=1", f"--time-limit={limit}"]
        for stem, frame in kind.tables(numpy.random.default_rng(bench.seed), int(size)).items():
            frame.to_csv(f"{folder}/{stem}.csv")
            command.append(f"--table={folder}/{stem}.csv")
        runs = [as_typed(command)]
        if runs[0][0] < 1:
            runs += [as_typed(command) for _ in range(2)]
        pair = Pair(name, *min(runs, key=lambda run: run[0]), by_hand(kind_name, folder, limit))
    if pair.peer:
        check(name, pair.result, kind.sign, pair.peer["value"], pair.peer_finished)
    return pair


def shown_times(pair: Pair, limit: float) -> list[str]:
    ours, theirs = pair.times(limit)
    return [
        figure(ours) if pair.finished else f"> {limit:g}",
        figure(theirs) if pair.peer_finished else f"> {limit:g}" if pair.peer else "failed",
    ]


def everyday(bench: Bench) -> str:
    limit = bench.plan.limit
    pairs = [compare(bench, name) for name in bench.plan.everyday]
    times = [pair.times(limit) for pair in pairs]
    speeds = [(theirs + SHIFT) / (ours + SHIFT) for ours, theirs in times]
    rows = [[f"`{pair.name}`", *shown_times(pair, limit)] for pair in pairs]
    return (
        f"Of {len(pairs)} models, ratiod proves {sum(pair.finished for pair in pairs)}. In the "
        f"mean it has **{figure(geometric_mean(speeds))} times** the speed by hand, and it is "
        f"slower on {sum(speed < 1 for speed in speeds) or 'none'}.\n\n"
        + table(["Model", "ratiod, s", "By hand, s"], rows)
    )


def few_assets(bench: Bench) -> str:
    rows = []
    for pair in (compare(bench, name) for name in bench.plan.few_assets):
        ours, theirs = shown_times(pair, bench.plan.limit)
        values = pair.result["objective"], pair.result["bound"], pair.peer and pair.peer["value"]
        best, bound, peers_best = (f"{value:.5f}" if value else "none" for value in values)
        rows.append([f"`{pair.name}`", ours, best, bound, theirs, peers_best])
    headings = ["Model", "ratiod, s", "Its best", "Its bound", "SCIP by hand, s", "Its best"]
    return table(headings, rows)


def one_call_each(tables: list[Any], limit: float) -> list[Any]:
    return [ratiod.solve(BACK_TEST, {"returns": t}, threads=1, time_limit=limit) for t in tables]


def one_sweep(tables: list[Any], limit: float) -> list[Any]:
    cases = [{"returns": returns} for returns in tables]
    return [case.result for case in ratiod.sweep(BACK_TEST, cases=cases, time_limit=limit)]


def back_test(bench: Bench) -> str:
    """From frames in memory to a frame of weights."""
    print("back-test", flush=True)
    os.environ["PATH"] = f"{bench.build}{os.pathsep}{os.environ['PATH']}"
    tables = windows(bench.plan.windows, bench.seed)
    peer = by_hand("back-test", len(tables), bench.seed)
    ways: dict[str, Callable[[list[Any], float], list[Any]]] = {
        "`ratiod.solve` for each window": one_call_each,
        "`ratiod.sweep`, on all cores": one_sweep,
    }
    rows = []
    for way, solve in ways.items():
        solve(tables[:1], bench.plan.limit)
        start = time.perf_counter()
        results = solve(tables, bench.plan.limit)
        pandas.DataFrame([result["w"] for result in results])
        seconds = time.perf_counter() - start
        for result, value in zip(results, peer["values"] if peer else (), strict=bool(peer)):
            check("a window", result.to_dict(), -1, value, is_optimum=True)
        proven = sum(result.status == "optimal" for result in results)
        solving = math.fsum(result.seconds for result in results)
        rows.append([way, str(proven), figure(seconds), figure(solving)])
    rows.append(["cvxpy with Clarabel", "", figure(peer["seconds"]) if peer else "failed", ""])
    return table([f"{len(tables)} windows", "Proven", "Seconds", "Of which solving"], rows)
