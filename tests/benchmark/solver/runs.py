"""Runs ratiod and checks what it says."""

import json
import math
import subprocess
import tempfile
import time
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .problem import Problem

GAP = 1e-6
PAPER_GAP = 1e-2


class WrongAnswer(Exception):
    pass


@dataclass(frozen=True)
class Run:
    finished: bool
    seconds: float
    nodes: int
    point: list[float] | None
    bound: float
    megabytes: float = 0.0


def check_point(problem: Problem, point: list[float], claimed: float) -> None:
    if problem.violation(point) > 1e-8:
        raise WrongAnswer(f"the point misses a constraint by {problem.violation(point):.2g}")
    if not math.isclose(problem.value(point), claimed, rel_tol=1e-9, abs_tol=1e-9):
        raise WrongAnswer(f"the point's value is {problem.value(point)!r}, not {claimed!r}")


def check_bounds(problem: Problem, ours: Iterable[Run], others: Iterable[Run] = ()) -> None:
    """No bound of ours may be above any solver's point. One that is feasible only within a
    tolerance is allowed to gain a thousand times that."""
    ours = list(ours)
    bound = max(run.bound for run in ours)
    for point in (run.point for run in (*ours, *others) if run.point):
        value = problem.value(point)
        if bound > value + (1e-9 + 1e3 * problem.violation(point)) * max(1, abs(value)):
            raise WrongAnswer(f"the bound {bound!r} is above a point of value {value!r}")


def run_once(command: list[str], problem: Problem, gaps: tuple[float, float]) -> Run:
    # GNU time, because a child's peak memory starts from that of the process that forks it.
    start = time.perf_counter()
    done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, text=True)
    seconds = time.perf_counter() - start
    result: dict[str, Any] = json.loads(done.stdout) if done.stdout else {"status": done.stderr}
    if result["status"] not in ("optimal", "time_limit", "memory_limit", "stalled"):
        raise WrongAnswer(f"the status is {result['status']}")
    point = result["solution"] and [result["solution"][f"x{j + 1}"] for j in range(problem.n)]
    bound = -math.inf if result["bound"] is None else result["bound"]
    value, finished = result["objective"], result["status"] == "optimal"
    if point:
        check_point(problem, point, value)
    if finished and not (point and value - bound <= max(gaps[0], gaps[1] * abs(value))):
        raise WrongAnswer("optimal, with the gap open")
    return Run(finished, seconds, result["nodes"], point, bound, int(done.stderr.split()[-1]) / 1e3)


def run_ratiod(
    program: Path, problem: Problem, limit: float, method: str = "auto", threads: int = 1
) -> Run:
    """Times the whole process, reading included. A run under ten seconds is the median of three."""
    gaps = (PAPER_GAP, 0) if method == "paper" else (GAP, GAP)
    options: dict[str, object] = {"method": method, "threads": threads, "time_limit": limit}
    options |= {"abs_gap": gaps[0], "rel_gap": gaps[1]}
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(problem.document() | {"options": options}, file, separators=(",", ":"))
        file.flush()
        command = [str(program), "solve", "--json", file.name]
        runs = [run_once(command, problem, gaps)]
        if runs[0].finished and runs[0].seconds < 10:
            runs += [run_once(command, problem, gaps) for _ in range(2)]
    check_bounds(problem, runs)
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
