"""Everyday models with one ratio, as a user types them, and made-up tables for each."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy
import pandas

Tables = dict[str, Any]
DAYS, INDUSTRIES, STYLES, WEEKS = 750, 10, 3, 52
CAP, INDUSTRY_CAP, TURNOVER, TAIL, MOST_HELD = 0.1, 0.3, 0.5, 0.05, 15
WINDOW, WINDOW_STEP, WINDOW_ASSETS = 252, 21, 100


@dataclass(frozen=True)
class Kind:
    model: str
    tables: Callable[[Any, int], Tables]  # from a generator of random numbers and a size

    @property
    def sign(self) -> int:
        return -1 if "maximize" in self.model else 1


def names(prefix: str, count: int) -> Any:
    return pandas.Index([f"{prefix}{k + 1}" for k in range(count)], name=prefix)


def daily_returns(rng: Any, days: int, count: int) -> Any:
    """A market, a few styles and each asset's industry, on calm days and stormy ones."""
    market = numpy.outer(rng.normal(8e-4, 9e-3, days), rng.normal(1, 0.25, count))
    styles = rng.normal(0, 3e-3, (days, STYLES)) @ rng.normal(0, 1, (STYLES, count))
    industries = rng.normal(0, 4e-3, (days, INDUSTRIES))[:, numpy.arange(count) % INDUSTRIES]
    own = rng.laplace(0, 1, (days, count)) * rng.uniform(5e-3, 0.013, count)
    weather = rng.choice([0.85, 2.0], (days, 1), p=[0.9, 0.1])
    dates = pandas.bdate_range("2019-01-01", periods=days, name="date")
    cells = market + weather * (styles + industries + own)
    return pandas.DataFrame(cells, dates, names("stock", count))


def scenarios(rng: Any, count: int) -> Tables:
    returns = daily_returns(rng, DAYS, count).round(6)
    held = numpy.where(numpy.arange(count) < INDUSTRIES, 1 / INDUSTRIES, 0)
    columns = {
        "industry": [f"industry{k % INDUSTRIES}" for k in range(count)],
        "mean": returns.mean().round(9),
        "held": held,
    }
    return {"returns": returns, "stocks": pandas.DataFrame(columns, returns.columns)}


def moments(rng: Any, count: int) -> Tables:
    tables = scenarios(rng, count)
    return {"cov": tables["returns"].cov().round(12), "stocks": tables["stocks"]}


def clinics(rng: Any, count: int) -> Tables:
    size = rng.gamma(4, 1, (count, 1))
    inputs = size * rng.uniform(0.6, 1.4, (count, 3))
    outputs = inputs.mean(1, keepdims=True) * rng.beta(6, 2, (count, 1))
    outputs = outputs * rng.uniform(0.7, 1.3, (count, 2))
    cells = numpy.hstack([inputs * [12, 40, 9e5], outputs * [2500, 300]]).round(1)
    headings = ["doctors", "beds", "budget", "visits", "operations"]
    return {"c": pandas.DataFrame(cells, names("clinic", count), headings)}


def roads(rng: Any, count: int) -> Tables:
    """A ring that can carry anything, and narrow roads across it."""
    towns = names("town", count // 8)
    start = numpy.arange(count) % len(towns)
    on_ring = numpy.arange(count) < len(towns)
    end = (start + numpy.where(on_ring, 1, rng.integers(2, len(towns), count))) % len(towns)
    surplus = rng.integers(0, 20, len(towns))
    columns = {
        "start": towns[start],
        "end": towns[end],
        "fuel": rng.uniform(2, 12, count).round(2),
        "fare": rng.uniform(1, 4, count).round(2),
        "room": numpy.where(on_ring, 5000, rng.integers(4, 30, count)),
    }
    return {
        "roads": pandas.DataFrame(columns, names("road", count)),
        "towns": pandas.DataFrame({"surplus": surplus - rng.permutation(surplus)}, towns),
    }


def products(rng: Any, count: int) -> Tables:
    index = names("product", count)
    ranges = {"margin": (2, 6), "strain": (0.04, 0.15), "labour": (0.3, 1)}
    columns = {name: rng.uniform(*ends, count).round(3) for name, ends in ranges.items()}
    phase = rng.uniform(0, 6, (count, 1)) + numpy.arange(WEEKS) * 2 * numpy.pi / WEEKS
    orders = rng.uniform(2, 8, (count, WEEKS)) * (1 + 0.6 * numpy.sin(phase))
    return {
        "products": pandas.DataFrame(columns, index),
        "orders": pandas.DataFrame(orders.round(2), index, range(1, WEEKS + 1)),
    }


def carriers(rng: Any, count: int) -> Tables:
    gains = 10 ** rng.normal(1, 0.5, count)
    return {"carriers": pandas.DataFrame({"gain": gains.round(4)}, names("carrier", count))}


DAILY = """let r[t] = sum(returns[t,s]*w[s] for s in stocks) for t in returns
let gain = mean(r[t] for t in returns)
"""
BY_MOMENTS = """let risk = sqrt(sum(cov[s,u]*w[s]*w[u] for s in stocks for u in stocks))
maximize sum(stocks.mean[s]*w[s] for s in stocks)/risk"""
FUND = f"""
subject to
  sum(w[s] for s in stocks) == 1
  0 <= w[s] <= {CAP} for s in stocks
  sum(w[s] for s in stocks if stocks.industry[s] == i) <= {INDUSTRY_CAP}
    for i in distinct(stocks.industry)
"""
TRADED = f"  sum(abs(w[s] - stocks.held[s]) for s in stocks) <= {TURNOVER}\n"
FEW = f"""  w[s] <= {CAP}*z[s] for s in stocks
  sum(z[s] for s in stocks) <= {MOST_HELD}
binary z
"""
SHARPE = "maximize gain/sqrt(mean((r[t] - gain)^2 for t in returns))"
SORTINO = "maximize gain/sqrt(mean(min(r[t], 0)^2 for t in returns))"
OMEGA = "maximize sum(max(r[t], 0) for t in returns)/sum(max(-r[t], 0) for t in returns)"
SHORTFALL = f"maximize gain/(level + mean(max(-r[t] - level, 0) for t in returns)/{TAIL})"
EFFICIENCY = """let output[k] = a1*c.visits[k] + a2*c.operations[k] for k in c
let input[k] = b1*c.doctors[k] + b2*c.beds[k] + b3*c.budget[k] for k in c
maximize output[clinic1]/input[clinic1]
subject to
  output[k]/input[k] <= 1 for k in c
  a1, a2, b1, b2, b3 >= 0
"""
HAULAGE = """let fuel = sum(roads.fuel[r]*load[r] for r in roads)
let out[t] = sum(load[r] for r in roads if roads.start[r] == t) for t in towns
minimize fuel/sum(roads.fare[r]*load[r] for r in roads)
subject to
  out[t] - sum(load[r] for r in roads if roads.end[r] == t) == towns.surplus[t] for t in towns
  0 <= load[r] <= roads.room[r] for r in roads
"""
PRODUCTION = f"""param n = {WEEKS}
let sales = sum(products.margin[p]*sold[p,t] for p in products for t in 1..n)
let strain = sum(products.strain[p]*made[p,t]^2 for p in products for t in 1..n)
maximize (sales - strain)/sum(8 + made[p,t] + 0.5*stock[p,t] for p in products for t in 1..n)
subject to
  stock[p,0] == 0 for p in products
  stock[p,t] == stock[p,t-1] + made[p,t] - sold[p,t] for p in products for t in 1..n
  sum(products.labour[p]*made[p,t] for p in products) <= 2*len(products) for t in 1..n
  0 <= sold[p,t] <= orders[p,t] for p in products for t in 1..n
  made[p,t], stock[p,t] >= 0 for p in products for t in 1..n
"""
RADIO = """let rate = sum(log(1 + carriers.gain[k]*power[k]) for k in carriers)
maximize rate/(0.2*len(carriers) + 3*sum(power[k] for k in carriers))
subject to
  sum(power[k] for k in carriers) <= 0.06*len(carriers)
  power[k] >= 0 for k in carriers
"""
BACK_TEST = f"""{DAILY.replace("stocks", "columns(returns)")}{SHARPE}
subject to
  sum(w[s] for s in columns(returns)) == 1
  0 <= w[s] <= {CAP} for s in columns(returns)
"""

KINDS = {
    "sharpe": Kind(DAILY + SHARPE + FUND, scenarios),
    "sortino": Kind(DAILY + SORTINO + FUND, scenarios),
    "omega": Kind(DAILY + OMEGA + FUND, scenarios),
    "shortfall": Kind(DAILY + SHORTFALL + FUND, scenarios),
    "turnover": Kind(BY_MOMENTS + FUND + TRADED, moments),
    "efficiency": Kind(EFFICIENCY, clinics),
    "haulage": Kind(HAULAGE, roads),
    "production": Kind(PRODUCTION, products),
    "radio": Kind(RADIO, carriers),
    "few": Kind(BY_MOMENTS + FUND + FEW, moments),
    "few_turnover": Kind(BY_MOMENTS + FUND + TRADED + FEW, moments),
}


def windows(count: int, seed: int) -> list[Any]:
    """Of the back-test: a year of returns, moved on by a month at a time."""
    days = WINDOW + WINDOW_STEP * count
    returns = daily_returns(numpy.random.default_rng(seed), days, WINDOW_ASSETS) + 1e-3
    return [returns.iloc[k * WINDOW_STEP :][:WINDOW] for k in range(count)]
