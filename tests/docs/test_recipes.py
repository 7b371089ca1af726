"""Each recipe gives the optimum that docs/recipes.md states, which is found here by other means."""

import csv
import itertools
import re

import numpy as np
import pytest

from docs.manual import blocks_of, tables_beside
from support.paths import EXAMPLES, ROOT

FOLDER = EXAMPLES / "recipes"
PAGE = ROOT / "docs/recipes.md"
STATED = dict(re.findall(r"recipes/(\w+)\.txt\) \|.*?\| ([\d.]+) \|", PAGE.read_text()))


def cells(name, keyed=True):
    """A table's numbers, by row."""
    rows = list(csv.reader((FOLDER / f"{name}.csv").open()))[1:]
    return np.array([[float(cell.replace("%", "e-2")) for cell in row[keyed:]] for row in rows])


def zoom(value, lower, upper, points=41):
    """The most of a function on a grid, which then closes in on its best point."""
    low, high = lower, upper = np.array(lower, float), np.array(upper, float)
    for _ in range(12):
        grid = np.array(np.meshgrid(*np.linspace(low, high, points).T)).reshape(len(low), -1)
        values = value(grid)
        best, reach = grid[:, values.argmax()], 4 * (high - low) / points
        low, high = np.maximum(best - reach, lower), np.minimum(best + reach, upper)
    return values.max()


def sharpe():
    """No bound binds, so the tangency portfolio is the best."""
    returns = cells("returns")
    excess = returns.mean(axis=0) - 0.002
    weights = np.linalg.solve(np.cov(returns.T), excess)
    assert all(0 < share < 0.5 for share in weights / weights.sum())
    return np.sqrt(excess @ weights)


def holdings():
    """Each asset is out, at its least, or free, and the free ones solve a linear system."""
    returns = cells("returns")
    excess, covariance = returns.mean(axis=0) - 0.002, np.cov(returns.T)
    best = -np.inf
    for states in itertools.product("0lf", repeat=len(excess)):
        # Scaled to an excess of 1, the ratio is 1 over the root of a convex quadratic.
        held = [
            np.eye(len(excess))[a] - 0.22 * (state == "l")
            for a, state in enumerate(states)
            if state != "f"
        ]
        rows = np.array([excess, *held])
        if np.linalg.matrix_rank(rows) < len(rows):
            continue
        spread = np.linalg.solve(covariance, rows.T)
        scaled = spread @ np.linalg.solve(rows @ spread, np.eye(len(rows))[0])
        weights = scaled / scaled.sum()
        if scaled.sum() > 0 and all(abs(w) < 1e-9 or w > 0.22 - 1e-9 for w in weights):
            best = max(best, 1 / np.sqrt(scaled @ covariance @ scaled))
    return best


def network():
    """Paths are filled cheapest first, for as long as they lower the mean."""
    paths = [(40, 2 + 3), (15, 2 + 4), (20, 6), (5, 7 + 1), (20, 3 + 14)]
    amounts, costs = np.array(paths).T
    return ((400 + np.cumsum(amounts * costs)) / np.cumsum(amounts)).min()


def intervals():
    day, mass, error = cells("growth", keyed=False).T[:, :, None]

    def fitness(p):
        curve = p[0] / (1 + np.exp(p[1] * (p[2] - day)))
        return -(((curve - mass) / error) ** 2).sum(0)

    return -zoom(fitness, [5, 0, 0], [50, 2, 20])


def fairest():
    """For a given staff, the money levels the districts."""
    need, cost = cells("districts").T
    staffs = [staff for staff in itertools.product(range(1, 22), repeat=4) if sum(staff) == 24]
    return np.sqrt(900 / (cost * need**2 / np.array(staffs)).sum(axis=1)).max()


def energy():
    gains = cells("gains")

    def efficiency(logs):
        power = 10**logs
        own = np.diag(gains)[:, None] * power
        rate = np.log2(1 + own / (0.01 + gains @ power - own))
        return (rate >= 0.5).all(axis=0) * rate.sum(axis=0) / (0.4 + 2.5 * power.sum(axis=0))

    return zoom(efficiency, [-3] * 3, [0] * 3)


def scores():
    branches = cells("branches", keyed=False)

    def score(mix):
        used = branches[:, :2] @ np.array([mix[0], 1 - mix[0]])
        made = branches[:, 2:] @ np.array([mix[1], 1 - mix[1]])
        return (made / used)[1] / (made / used).max(axis=0)

    return zoom(score, [0, 0], [1, 1], 301)


def queues():
    """Kleinrock's square-root rule."""
    arrivals, cost = cells("desks").T
    return np.sqrt(arrivals * cost).sum() ** 2 / (120 - arrivals @ cost) / arrivals.sum()


def fit():
    dose, speed = cells("assay", keyed=False).T[:, :, None]
    return -zoom(lambda p: -((p[0] * dose / (p[1] + dose) - speed) ** 2).sum(0), [0, 0], [50, 50])


def pooling():
    """For a given tank, each grade is all pool, all stock, at its limit, or not made."""
    cost, sulphur = cells("crudes").T

    def profit(parts):
        shares = np.array([parts[0], (1 - parts[0]) * parts[1], (1 - parts[0]) * (1 - parts[1])])
        tank_cost, tank_sulphur = cost @ shares, sulphur @ shares
        total = 0
        for price, limit, demand in cells("grades"):
            at_limit = np.clip((limit - 2) / (tank_sulphur - 2 + 1e-300), 0, 1)
            pool = np.array([0 * at_limit, at_limit, 1 + 0 * at_limit])
            allowed = pool * tank_sulphur + (1 - pool) * 2 <= limit + 1e-12
            margin = (price - pool * tank_cost - (1 - pool) * 9) * allowed
            total = total + demand * np.maximum(margin.max(axis=0), 0)
        return total

    return zoom(profit, [0, 0], [1, 1], 101)


def location():
    towns = cells("towns")
    pulls = [np.exp(-0.5 * np.hypot(*(towns[:, :2] - site).T)) for site in cells("sites")]
    pairs = itertools.combinations(pulls, 2)
    return max(towns[:, 2] @ ((a + b) / (a + b + towns[:, 3])) for a, b in pairs)


def pricing():
    worth, cost = cells("products").T[:, :, None]

    def profit(price):
        total = 0
        for share, thrift in cells("segments"):
            appeal = np.exp(worth - thrift * price)
            total = total + share * ((price - cost) * appeal).sum(0) / (1 + appeal.sum(0))
        return total

    return zoom(profit, cost[:, 0], [60, 60], 201)


RECIPES = [sharpe, fairest, energy, scores, queues, fit, pooling, location, pricing]
RECIPES += [holdings, network, intervals]


@pytest.mark.parametrize("recipe", RECIPES)
def test_the_optimum(shared_daemon, recipe):
    model = (FOLDER / f"{recipe.__name__}.txt").read_text()
    result = shared_daemon.solve({"model": model, "tables": tables_beside(model, FOLDER)})
    assert (result["status"], result["warnings"]) == ("optimal", [])
    assert result["objective"] == pytest.approx(recipe(), rel=1e-5)
    assert result["objective"] == pytest.approx(float(STATED[recipe.__name__]), rel=1e-4)


def test_the_manual_shows_the_files_as_they_are():
    assert sorted(STATED) == sorted(path.stem for path in FOLDER.glob("*.txt"))
    shown = blocks_of(PAGE) + blocks_of(ROOT / "README.md")
    models = [path.read_text().partition("\n")[2] for path in FOLDER.glob("*.txt")]
    assert sorted(block.text for block in shown if block.language == "text") == sorted(models)
    for block in shown:
        assert block.language != "csv" or block.text == (FOLDER / block.name).read_text()
