#!/usr/bin/env python3
"""Shows that reading a model with data takes time and memory in step with the terms it makes.

    .venv/bin/python tests/benchmark/reading.py

Each model is posted to /v1/validate of a default daemon, which reads it and solves nothing. Its
large size has ten times the terms of its small one. Exits 1 if they cost over twice that.
"""

import ctypes
import json
import random
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from support.daemon import Daemon

ROUNDS, ASSETS = 15, 500
COVARIANCE = """param cap = 0.25
let risk = sqrt(sum(cov[i,j]*w[i]*w[j] for i in assets for j in assets))
maximize sum(assets.mean[i]*w[i] for i in assets)/risk
subject to
  budget: sum(w[i] for i in assets) == 1
  limit: 0 <= w[i] <= cap for i in assets
"""
RETURNS = """let r[t] = sum(returns[t,a]*w[a] for a in columns(returns)) for t in returns
let gain = mean(r[t] for t in returns)
maximize gain/sqrt(mean((r[t] - gain)^2 for t in returns))
subject to
  sum(w[a] for a in columns(returns)) == 1
  0 <= w[a] <= 10% for a in columns(returns)
"""
NETWORK = """let cost = sum(arcs.cost[i,j]*x[i,j] for (i,j) in arcs)
minimize cost/sum(arcs.value[i,j]*x[i,j] for (i,j) in arcs)
subject to
  sum(x[i,j] for (i,j) in arcs if i == n) - sum(x[i,j] for (i,j) in arcs if j == n) == supply[n]
    for n in supply
  0 <= x[i,j] <= 30 for (i,j) in arcs
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def csv(header: Iterable[object], rows: Iterable[Iterable[object]]) -> str:
    return "".join(",".join(map(str, line)) + "\n" for line in (header, *rows))


def covariance(count: int, as_csv: bool) -> bytes:
    rng = random.Random(count)
    names = [f"S{k}" for k in range(count)]
    means = {name: {"mean": round(rng.uniform(0.02, 0.2), 4)} for name in names}
    beta = {name: rng.uniform(0.05, 0.3) for name in names}
    cov = {i: {j: round(beta[i] * beta[j] + 0.02 * (i == j), 6) for j in names} for i in names}
    data: dict[str, Any] = {"assets": means, "cov": cov}
    if not as_csv:
        return json.dumps({"model": COVARIANCE, "data": data}).encode()
    tables = {
        name: csv(["name", *table[names[0]]], ([i, *table[i].values()] for i in names))
        for name, table in data.items()
    }
    return json.dumps({"model": COVARIANCE, "tables": tables}).encode()


def returns(days: int) -> bytes:
    rng = random.Random(days)
    rows = (
        [f"day {t}", *(round(rng.gauss(0.001, 0.015), 6) for _ in range(ASSETS))]
        for t in range(days)
    )
    table = csv(["day", *(f"S{k}" for k in range(ASSETS))], rows)
    return json.dumps({"model": RETURNS, "tables": {"returns": table}}).encode()


def network(count: int) -> bytes:
    rng = random.Random(count)
    nodes = [f"N{k}" for k in range(count // 10)]
    rows = (
        [tail, head, round(rng.uniform(1, 10), 2), round(rng.uniform(1, 3), 2)]
        for tail in nodes
        for head in rng.sample(nodes, 10)
    )
    tables = {
        "arcs": csv(["from", "to", "cost", "value"], rows),
        "supply": csv(["node", "supply"], ([n, (-1) ** k] for k, n in enumerate(nodes))),
    }
    return json.dumps({"model": NETWORK, "tables": tables}).encode()


SHAPES: dict[str, tuple[Callable[[int], bytes], int, int]] = {
    "Covariance as CSV: 100 and 316 assets": (partial(covariance, as_csv=True), 100, 316),
    "The same as JSON": (partial(covariance, as_csv=False), 100, 316),
    f"Returns of {ASSETS} assets: 76 and 756 days": (returns, 76, 756),
    "Network: 2,000 and 20,000 arcs": (network, 2000, 20000),
}


def peak_megabytes(daemon: Daemon) -> float:
    status = Path(f"/proc/{daemon.process.pid}/status").read_text()
    return int(re.findall(r"VmHWM:\s*(\d+)", status)[0]) / 1024


def processor_seconds(daemon: Daemon) -> float:
    clock = ctypes.c_int()
    ctypes.CDLL(None).clock_getcpuclockid(daemon.process.pid, ctypes.byref(clock))
    return time.clock_gettime(clock.value)


def seconds_to_read(daemon: Daemon, body: bytes) -> float:
    before = processor_seconds(daemon)
    reply = daemon.post("/v1/validate", data=body)
    assert reply.status_code == 200, reply.text
    return processor_seconds(daemon) - before


def measure(body: bytes) -> Cost:
    """In a new daemon, beyond what two assets cost. The time is the least of several."""
    with tempfile.TemporaryDirectory() as folder:
        daemon = Daemon(Path(folder)).start()
        try:
            tiny = covariance(2, True)
            overhead = min(seconds_to_read(daemon, tiny) for _ in range(ROUNDS))
            before = peak_megabytes(daemon)
            seconds_to_read(daemon, body)
            megabytes = peak_megabytes(daemon) - before
            seconds = min(seconds_to_read(daemon, body) for _ in range(ROUNDS))
            return Cost(seconds - overhead, megabytes)
        finally:
            daemon.stop()


def main() -> int:
    print(f"| Data | Small | Large | Time | Memory |\n{'|---' * 5}|")
    worst = 0.0
    for name, (request_for, *sizes) in SHAPES.items():
        small, large = (measure(request_for(size)) for size in sizes)
        slower, larger = large.seconds / small.seconds, large.megabytes / small.megabytes
        costs = [
            f"{1000 * each.seconds:.0f} ms, {each.megabytes:.0f} MB" for each in (small, large)
        ]
        print(f"| {name} | {' | '.join(costs)} | {slower:.1f}× | {larger:.1f}× |")
        worst = max(worst, slower, larger)
    return int(worst > 20)


if __name__ == "__main__":
    sys.exit(main())
