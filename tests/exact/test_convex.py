"""Models that are convex at heart, and near misses, at sizes that the convex core takes."""

import re

import numpy as np
import pytest

from exact.one_line import result_of

SEEDS = range(3)
COPIES = 16


def dot(coefficients, name="x"):
    return " + ".join(f"({c:.6f})*{name}[{j + 1}]" for j, c in enumerate(coefficients))


def draw(seed, *shape):
    return np.random.default_rng([seed, *shape]).normal(size=shape).round(6)


def expect_proven(result, best, sign, nodes=0):
    assert result["status"] == "optimal"
    assert sign * (result["bound"] - best) <= 1e-9 * abs(best)
    assert result["objective"] == pytest.approx(best, rel=2e-6)
    assert nodes is None or result["nodes"] <= nodes


@pytest.mark.parametrize("seed", SEEDS)
def test_the_tangency_portfolio_with_no_bounds(seed):
    n = 40
    exposures, mean = draw(seed, 3 * n, n), 1 + 0.1 * draw(seed, n)
    mean = mean.round(6)
    risk = " + ".join(f"({dot(row)})^2" for row in exposures)
    result = result_of(f"max ({dot(mean)})/sqrt({risk}); sum(x[i] for i in 1..{n}) == 1")
    best = np.sqrt(mean @ np.linalg.solve(exposures.T @ exposures, mean))
    expect_proven(result, best, -1)


@pytest.mark.parametrize("seed", SEEDS)
def test_rate_per_watt_by_water_filling(seed):
    gains = np.exp(draw(seed, 60)).round(6)
    rate = " + ".join(f"log(1 + {gain:.6f}*x[{j + 1}])" for j, gain in enumerate(gains))
    result = result_of(f"max ({rate})/(5 + sum(x[i] for i in 1..60)); x[i] >= 0 for i in 1..60")
    level = 1.0
    for _ in range(50):
        power = np.maximum(1 / level - 1 / gains, 0)
        level = np.log1p(gains * power).sum() / (5 + power.sum())
    expect_proven(result, level, -1)


@pytest.mark.parametrize("seed", SEEDS)
def test_least_squares_with_no_bounds(seed):
    design, data = draw(seed, 80, 35), draw(seed, 80)
    squares = " + ".join(f"({dot(row)} - ({y:.6f}))^2" for row, y in zip(design, data, strict=True))
    expect_proven(result_of(f"min {squares}"), np.linalg.lstsq(design, data, rcond=None)[1][0], 1)


def test_balls_that_do_not_meet():
    near, far = (f"sum((x[i] - {centre})^2 for i in 1..36) <= 8.9" for centre in (0, 1))
    assert result_of(f"min x[1]; {near}; {far}")["status"] == "infeasible"


@pytest.mark.parametrize("seed", SEEDS)
def test_two_ratios_over_a_large_simplex_are_best_on_an_edge(seed):
    """The rows on y hinder nothing, but send it to the search over outcomes."""
    n = 220
    a, b, c, d = np.exp(draw(seed, 4, n)).round(6)
    result = result_of(
        f"min ({dot(a)})/({dot(b)}) + ({dot(c)})/({dot(d)}); sum(x[i] for i in 1..{n}) == 1; "
        f"x[i] >= 0 for i in 1..{n}; y[i] + y[i + 1] + x[i] <= 3 for i in 1..100; "
        "sum(y[i] for i in 1..101) == 100; 0 <= y[i] <= 2 for i in 1..101"
    )

    def along(share, i, j):
        top, bottom, second_top, second_bottom = (
            share * v[i] + (1 - share) * v[j] for v in (a, b, c, d)
        )
        return top / bottom + second_top / second_bottom

    first, second = np.triu_indices(n, 1)
    rough = along(np.linspace(0, 1, 101)[:, None], first, second).min(axis=0)
    good = np.argsort(rough)[:300]
    best = along(np.linspace(0, 1, 20001)[:, None], first[good], second[good]).min()
    expect_proven(result, best, 1, nodes=None)


@pytest.mark.parametrize("far", ["1e4", "1e6", "1e9"])
def test_bounds_that_stand_for_none(far):
    design, data = draw(0, 80, 35), draw(0, 80)
    squares = " + ".join(f"({dot(row)} - ({y:.6f}))^2" for row, y in zip(design, data, strict=True))
    result = result_of(f"min {squares}; -{far} <= x[i] <= {far} for i in 1..35", "--node-limit=5")
    expect_proven(result, np.linalg.lstsq(design, data, rcond=None)[1][0], 1)


def test_a_far_bound_that_binds():
    result = result_of("min sum((x[i] - 2e6)^2 for i in 1..40); 0 <= x[i] <= 1e6 for i in 1..40")
    expect_proven(result, 40e12, 1, nodes=None)


def test_total_delay_on_parallel_roads():
    """Each road could take all the traffic, at a vast delay."""
    delay = "sum(x[i]*(1 + 0.15*(x[i]/2)^4) for i in 1..500)"
    rows = "sum(x[i] for i in 1..500) == 2000; x[i] >= 0 for i in 1..500"
    expect_proven(result_of(f"min {delay}; {rows}", "--node-limit=5"), 2000 * 3.4, 1)


@pytest.mark.parametrize("seed", SEEDS)
def test_prices_times_demands_that_depend_on_each_other(seed):
    n = 250
    base = (100 + 5 * draw(seed, n)).round(6)
    profit = " + ".join(
        f"(x[{j + 1}] - 2)*({base[j]:.6f} - 6*x[{j + 1}] + 0.5*x[{(j + 1) % n + 1}])"
        for j in range(n)
    )
    slopes = 6 * np.eye(n) - 0.5 * np.roll(np.eye(n), 1, axis=1)
    prices = np.linalg.solve(slopes + slopes.T, base + 2 * slopes.sum(axis=0))
    result = result_of(f"max {profit}; x[i] >= 0 for i in 1..{n}", "--node-limit=5")
    expect_proven(result, (prices - 2) @ (base - slopes @ prices), -1)


def test_many_dense_variables_with_no_upper_bound():
    """The rows hinder nothing, and bound nothing."""
    rows = "; ".join(f"{dot(row)} <= 100" for row in draw(0, 130, 210).round(2))
    each = "for i in 1..210"
    result = result_of(
        f"max sum(log(1 + x[i]) {each})/(210 + sum(x[i] {each})); {rows}; x[i] >= 0 {each}",
        "--node-limit=1",
    )
    expect_proven(result, 1 / np.e, -1)


def covariance(seed, n):
    exposures = draw(seed, 3 * n, n)
    return (exposures.T @ exposures / n).round(6)


def variance(matrix, held=0):
    pairs = np.ndenumerate(matrix)
    factor = (lambda j: f"(x[{j + 1}] - {held})") if held else (lambda j: f"x[{j + 1}]")
    return " + ".join(f"({c:.6f})*{factor(j)}*{factor(k)}" for (j, k), c in pairs)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_cone_typed_with_a_matrix(seed):
    matrix = covariance(seed, 40)
    result = result_of(
        f"min s; s^2 >= {variance(matrix)}; s >= 0; sum(x[i] for i in 1..40) == 1; "
        "-1 <= x[i] <= 1 for i in 1..40",
        "--node-limit=5",
    )
    expect_proven(result, np.linalg.inv(matrix).sum() ** -0.5, 1)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_information_ratio_is_found_though_the_benchmark_gives_0_over_0(seed):
    matrix, mean = covariance(seed, 50), draw(seed, 50)
    active = " + ".join(f"({c:.6f})*(x[{j + 1}] - 0.02)" for j, c in enumerate(mean))
    result = result_of(
        f"max ({active})/sqrt({variance(matrix, 0.02)}); sum(x[i] for i in 1..50) == 1; "
        "x[i] >= 0 for i in 1..50",
        "--node-limit=1",
    )
    inverse = np.linalg.inv(matrix)
    excess = mean - (inverse @ mean).sum() / inverse.sum()
    assert result["objective"] == pytest.approx(np.sqrt(excess @ inverse @ excess), rel=1e-4)


# Convex shapes and their near misses, with x and y from -2 to 2, and p and q from 0.1 to 3.
SHAPES = [
    "sqrt(min(x + y, 0)^2 + min(x - y, 0)^2 + 1) + 0.3*x",
    "sqrt(min(x + y, 1)^2 + min(x - y, 0)^2 + 1) - 0.2*x",
    "sqrt(x^2 + x*y + y^2 + 1) - 0.5*x",
    "sqrt(x^2 + 3*x*y + y^2 + 9) - 0.01*x",
    "sqrt((x + 4)^2 + y^2 - 1) - 1.04*x",
    "abs(x - y) + max(y^2, exp(x))",
    "abs(x^2 - 1) + 0.1*x + y^2",
    "max(x, log(p)) - 0.6*p + x^2",
    "exp(x^2 + abs(y)) - x",
    "exp(-x^2) + 0.01*x + y^2",
    "q - log(sqrt(p) + q) + 0.1*p",
    "log(p^2 + 1) - 0.7*p + 1/q",
    "1/sqrt(p) + p + q",
    "1/(p^2 + 1) + 0.31*p + q",
    "(x + 1)^2/sqrt(p) + p - x",
    "(x + 3)^2/(p^2 + 1) + 0.3*p",
    "p*log(p/q) + q^2",
    "p*log(p*q) + 1/q",
    "0.4*p + 0.5*q - p^0.3*q^0.6",
    "0.6*p + 0.5*q - p^0.5*q^0.6",
    "p^3 - p + q",
    "x^3 - 2.9*x + y^2",
    "x*y + 0.1*x",
    "(x - 1)*(2*x + y + 1) + y^2",
    "(x - 1)*(2*x + 5*y + 1) + y^2",
    "(1 - 0.2*x)*(x - 0.9) + y^2",
    "p*(0.3*(p/2)^4 - 1) + q",
    "x*(0.3*(x/2)^4 - 0.1) + y^2",
    "(p - 2)*(1 + p^1.5) + q",
]


@pytest.mark.parametrize("shape", SHAPES)
def test_no_bound_passes_a_grid_point(shape):
    names = sorted(set(re.findall(r"\b[xypq]\b", shape)))
    ends = [(-2, 2) if name in "xy" else (0.1, 3) for name in names]
    grid = np.meshgrid(*(np.linspace(*end, 581) for end in ends))
    functions = {
        "min": np.minimum,
        "max": np.maximum,
        "exp": np.exp,
        "log": np.log,
        "sqrt": np.sqrt,
    }
    values = eval(shape.replace("^", "**"), functions | dict(zip(names, grid, strict=True)))
    best = COPIES * (values.min() + 10)

    term = re.sub(r"\b([xypq])\b", r"\1[i]", shape)
    each = f"for i in 1..{COPIES}"
    rows = [f"{a} <= {name}[i] <= {b} {each}" for name, (a, b) in zip(names, ends, strict=True)]
    result = result_of("; ".join([f"min sum(10 + {term} {each})", *rows]), "--node-limit=30")
    assert result["bound"] <= best * (1 + 1e-12)
    assert result["status"] != "optimal" or result["objective"] <= best * (1 + 1e-6)
    assert result["status"] in ("optimal", "node_limit")


@pytest.mark.parametrize("seed", SEEDS)
def test_a_unit_that_makes_the_most_is_efficient(seed):
    """Its best weights run off to infinity, so only exact multipliers prove its score."""
    made, used = np.exp(draw(seed, 40, 2)).round(3), np.exp(draw(seed, 40, 3)).round(3)
    made[0, 0] = 30
    scores = [f"(free + {dot(a, 'u')})/({dot(b, 'v')})" for a, b in zip(made, used, strict=True)]
    rows = "; ".join(f"{score} <= 1" for score in scores)
    signs = "u[i] >= 0 for i in 1..2; v[i] >= 0 for i in 1..3"
    expect_proven(result_of(f"max {scores[0]}; {rows}; {signs}"), 1, -1)


@pytest.mark.parametrize("objective", ["x[i]", "(x[i] - i)^2", "x[i]*x[i+1]"])
@pytest.mark.parametrize("side", [1, 1.5])
def test_a_ratio_that_contradicts_a_row_far_out(objective, side):
    model = f"min u + sum({objective} for i in 1..100); u/v <= {side}; u >= 2v; v >= 1"
    assert result_of(model)["status"] == "infeasible"


def test_limits_on_linear_ratios_are_rows():
    """Each y[i] rises to 2, and x[i] to 0.3 of 1 + y[i]."""
    shares = "x[i]/(1 + y[i]) <= 0.3 for i in 1..40; y[i]/(2 + y[i]) <= 0.5 for i in 1..40"
    result = result_of(f"max sum(x[i] for i in 1..40); {shares}; 0 <= y[i] <= 9 for i in 1..40")
    expect_proven(result, 40 * 0.9, -1)


@pytest.mark.parametrize("offset", [100, 1e4])
def test_a_best_point_far_from_zero_is_not_taken_for_a_limit(offset):
    sites = offset + 10 * draw(1, 300, 2)
    lengths = (f"sqrt((x - {a:.6f})^2 + (y - {b:.6f})^2)" for a, b in sites)
    result = result_of(f"minimize {' + '.join(lengths)}")
    assert (result["status"], result["warnings"]) == ("optimal", [])
