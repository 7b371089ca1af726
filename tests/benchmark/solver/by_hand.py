"""The everyday models as an expert restates them for cvxpy. It runs in a process of its own:

    python -m solver.by_hand KIND FOLDER SECONDS
    python -m solver.by_hand back-test WINDOWS SEED

A portfolio's weights are y/scale, where y has a fixed mean return (Charnes and Cooper). Other
ratios go by Dinkelbach's iteration. The time leaves out Python's start, but not reading the tables.
"""

import json
import math
import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cvxpy
import numpy
import pandas
import scipy.sparse

from .everyday import CAP, INDUSTRY_CAP, MOST_HELD, TAIL, TURNOVER, windows

PERCENT, GAIN = 100, 0.1  # returns are taken in percent, and y gains this many a day
LINEAR, CURVED = ("HIGHS", "CLARABEL"), ("CLARABEL",)


@dataclass
class Peer:
    name: str
    limit: float = math.inf
    finished: bool = True

    def least(self, objective: Any, rows: list[Any]) -> float:
        problem = cvxpy.Problem(cvxpy.Minimize(objective), rows)
        if not problem.is_mixed_integer():
            return float(problem.solve(self.name))
        try:
            problem.solve("SCIP", scip_params={"limits/time": self.limit, "limits/gap": 1e-6})
        except cvxpy.SolverError:  # it has found no point
            self.finished = False
            return math.inf
        self.finished = problem.solver_stats.extra_stats["scip_status"] in ("optimal", "gaplimit")
        return float(objective.value)

    def least_ratio(self, top: Any, bottom: Any, rows: list[Any]) -> float:
        ratio, before = 0.0, math.inf
        while not math.isclose(ratio, before, rel_tol=1e-6):
            self.least(top - ratio * bottom, rows)
            ratio, before = float(top.value / bottom.value), ratio
        return ratio


class Fund:
    def __init__(self, mean: Any, stocks: Any = None) -> None:
        self.y = y = cvxpy.Variable(len(mean), nonneg=True)
        self.scale = cvxpy.Variable(nonneg=True)
        self.rows = [PERCENT * mean.to_numpy() @ y == GAIN, cvxpy.sum(y) == self.scale]
        self.rows.append(y <= CAP * self.scale)
        if stocks is not None:
            industries = pandas.get_dummies(stocks["industry"], dtype=float).to_numpy()
            self.rows.append(y @ industries <= INDUSTRY_CAP * self.scale)

    def losses(self, returns: Any) -> Any:
        return (-PERCENT * returns.to_numpy()) @ self.y

    def limit_turnover(self, held: Any) -> "Fund":
        self.rows.append(
            cvxpy.norm1(self.y - self.scale * held.to_numpy()) <= TURNOVER * self.scale
        )
        return self

    def best_sharpe(self, peer: Peer, cov: Any) -> float:
        variance = cvxpy.quad_form(self.y, cvxpy.psd_wrap(PERCENT**2 * numpy.asarray(cov)))
        return GAIN / math.sqrt(peer.least(variance, self.rows))

    def best_of_few(self, peer: Peer, cov: Any) -> float:
        """Its big M takes the few to earn at least a third of what the best of any number do."""
        self.best_sharpe(peer, cov)
        held = cvxpy.Variable(self.y.size, boolean=True)
        self.rows += [self.y <= 3 * CAP * self.scale.value * held, cvxpy.sum(held) <= MOST_HELD]
        return self.best_sharpe(peer, cov)


def sharpe(peer: Peer, returns: Any, stocks: Any = None) -> float:
    cov = numpy.cov(returns.to_numpy(), rowvar=False, bias=True)
    return Fund(returns.mean(), stocks).best_sharpe(peer, cov)


def sortino(peer: Peer, returns: Any, stocks: Any) -> float:
    fund = Fund(returns.mean(), stocks)
    downside = cvxpy.sum_squares(cvxpy.pos(fund.losses(returns))) / len(returns)
    return GAIN / math.sqrt(peer.least(downside, fund.rows))


def omega(peer: Peer, returns: Any, stocks: Any) -> float:
    fund = Fund(returns.mean(), stocks)
    return 1 + GAIN / peer.least(cvxpy.mean(cvxpy.pos(fund.losses(returns))), fund.rows)


def shortfall(peer: Peer, returns: Any, stocks: Any) -> float:
    fund, level = Fund(returns.mean(), stocks), cvxpy.Variable()
    excess = cvxpy.mean(cvxpy.pos(fund.losses(returns) - level))
    return GAIN / peer.least(level + excess / TAIL, fund.rows)


def turnover(peer: Peer, cov: Any, stocks: Any) -> float:
    return Fund(stocks["mean"], stocks).limit_turnover(stocks["held"]).best_sharpe(peer, cov)


def few(peer: Peer, cov: Any, stocks: Any) -> float:
    return Fund(stocks["mean"], stocks).best_of_few(peer, cov)


def few_turnover(peer: Peer, cov: Any, stocks: Any) -> float:
    return Fund(stocks["mean"], stocks).limit_turnover(stocks["held"]).best_of_few(peer, cov)


def efficiency(peer: Peer, c: Any) -> float:
    cells, weights = (c / c.max()).to_numpy(), cvxpy.Variable(5, nonneg=True)
    inputs, outputs = cells[:, :3] @ weights[:3], cells[:, 3:] @ weights[3:]
    return -peer.least(-outputs[0], [outputs <= inputs, inputs[0] == 1])


def haulage(peer: Peer, roads: Any, towns: Any) -> float:
    def touching(column: str) -> Any:
        places = (towns.index.get_indexer(roads[column]), numpy.arange(len(roads)))
        return scipy.sparse.coo_array((numpy.ones(len(roads)), places), (len(towns), len(roads)))

    load = cvxpy.Variable(len(roads), bounds=[0, roads["room"].to_numpy()])
    balance = (touching("start") - touching("end")) @ load == towns["surplus"].to_numpy()
    fuel, fares = (roads[column].to_numpy() @ load for column in ("fuel", "fare"))
    return peer.least_ratio(fuel, fares, [balance])


def production(peer: Peer, products: Any, orders: Any) -> float:
    made, sold, stock = (cvxpy.Variable(orders.shape, nonneg=True) for _ in range(3))
    margin, strain, labour = (products[name].to_numpy() for name in ("margin", "strain", "labour"))
    before = cvxpy.hstack([numpy.zeros((len(products), 1)), stock[:, :-1]])
    rows = [stock == before + made - sold, labour @ made <= 2 * len(products)]
    rows.append(sold <= orders.to_numpy())
    loss = cvxpy.sum(strain @ cvxpy.square(made) - margin @ sold)
    return -peer.least_ratio(loss, cvxpy.sum(8 + made + 0.5 * stock), rows)


def radio(peer: Peer, carriers: Any) -> float:
    count = len(carriers)
    power = cvxpy.Variable(count, nonneg=True)
    rate = cvxpy.sum(cvxpy.log1p(cvxpy.multiply(carriers["gain"].to_numpy(), power)))
    total = cvxpy.sum(power)
    return -peer.least_ratio(-rate, 0.2 * count + 3 * total, [total <= 0.06 * count])


FORMS: dict[Callable[..., float], tuple[str, ...]] = {
    **dict.fromkeys((sharpe, sortino, turnover, production, radio, few, few_turnover), CURVED),
    **dict.fromkeys((omega, shortfall, efficiency, haulage), LINEAR),
}


def timed(form: Callable[..., float], folder: Path, peer: Peer) -> dict[str, Any]:
    start = time.perf_counter()
    tables = {file.stem: pandas.read_csv(file, index_col=0) for file in folder.glob("*.csv")}
    value = form(peer, **tables)
    return {"seconds": time.perf_counter() - start, "value": value, "finished": peer.finished}


def fastest(kind: str, folder: Path, limit: float) -> dict[str, Any]:
    """Of its solvers, and of three runs each if they are short."""
    form = next(form for form in FORMS if form.__name__ == kind)
    runs = []
    for name in FORMS[form]:
        runs.append(timed(form, folder, Peer(name, limit)))
        if runs[-1]["seconds"] < 1:
            runs += [timed(form, folder, Peer(name, limit)) for _ in range(2)]
    return min(runs, key=lambda run: run["seconds"])


def back_test(count: int, seed: int) -> dict[str, Any]:
    tables, peer = windows(count, seed), Peer("CLARABEL")
    sharpe(peer, tables[0])
    start = time.perf_counter()
    values = [sharpe(peer, returns) for returns in tables]
    return {"seconds": time.perf_counter() - start, "values": values}


def main(kind: str, first: str, second: str) -> None:
    numpy.seterr(invalid="ignore")  # cvxpy multiplies infinite bounds by zero
    warnings.filterwarnings("ignore", "Solution may be inaccurate")  # said of SCIP's gap limit
    if kind == "back-test":
        print(json.dumps(back_test(int(first), int(second))))
    else:
        print(json.dumps(fastest(kind, Path(first), float(second))))


if __name__ == "__main__":
    main(*sys.argv[1:])
