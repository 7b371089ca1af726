"""Alternatives and ranges, against enumeration in fractions and against closed forms."""

import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pytest

from exact.one_line import codes, result_of
from exact.test_fits import OPEN, TIMES, fit_of, values_of


def assert_range(found, lower, upper, slack=0.0):
    """It holds the true ends, which are known to `slack`, and is tight."""
    tight = 1e-4 * max(upper - lower, abs(lower), abs(upper)) + 1e-7
    assert lower - tight <= found["lower"] <= lower + slack
    assert upper - slack <= found["upper"] <= upper + tight


class IntegerModel:
    """Ratios of quadratics in a few integers, and a continuous z that a row ties to them."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.names = [f"x{j}" for j in range(rng.randint(2, 5))]
        self.boxes = [rng.choice([(0, 1), (0, 1), (-2, 2), (1, 4)]) for _ in self.names]
        self.sign = rng.choice([1, -1])

        def linear():
            return "(" + " + ".join(f"({rng.randint(-4, 4)})*{x}" for x in self.names) + " + 1)"

        def term():
            top = f"{linear()}*{linear()}" if rng.random() < 0.4 else linear()
            return f"{top}/({linear()}^2 + {rng.randint(1, 9)})" if rng.random() < 0.6 else top

        self.objective = " + ".join(term() for _ in range(rng.randint(1, 3)))
        self.rows = [f"{term()} <= {rng.randint(1, 6)}" for _ in range(rng.randint(0, 2))]
        self.floor, self.quantity = linear(), f"x0*x1 + {term()}"

    def text(self):
        sense = "min" if self.sign > 0 else "max"
        boxes = [f"{a} <= {x} <= {b}" for x, (a, b) in zip(self.names, self.boxes, strict=True)]
        return "; ".join(
            [f"let q = {self.quantity}", f"{sense} {self.objective} + ({self.sign})*z/4"]
            + [f"z >= {self.floor}", "z >= 0", "integer " + ", ".join(self.names)]
            + self.rows
            + boxes
        )

    def value(self, text, point):
        return eval(text.replace("^", "**"), dict(zip(self.names, point, strict=True)))

    def ranked(self):
        """Each feasible choice with its least z and its value, minimised, best first."""
        points = itertools.product(*(map(Fraction, range(a, b + 1)) for a, b in self.boxes))
        feasible = [x for x in points if all(self.value(row, x) for row in self.rows)]
        least = {x: max(self.value(self.floor, x), Fraction(0)) for x in feasible}
        return sorted(
            (self.sign * self.value(self.objective, x) + z / 4, x, z) for x, z in least.items()
        )


@pytest.mark.parametrize("seed", range(60))
def test_alternatives_and_ranges_agree_with_enumeration(seed):
    model = IntegerModel(seed)
    ranked, count = model.ranked(), 3 + seed % 4 * 9
    within = [Fraction(0), Fraction(1, 2), Fraction(2), Fraction(10)][seed // 4 % 4]
    result = result_of(
        model.text(),
        f"--solutions={count}",
        f"--within={float(within)}",
        "--ranges=" + ",".join([*model.names, "z", "q"]),
    )
    if not ranked:
        assert result["status"] == "infeasible" and not result.get("alternatives")
        return
    assert result["status"] == "optimal" and not codes(result)

    listed = [result, *result["alternatives"]]
    choices = [tuple(each["solution"][x] for x in model.names) for each in listed]
    values = {x: value for value, x, _ in ranked}
    assert len(set(choices)) == len(choices) == min(count, len(ranked))
    for each, choice, (value, _, _) in zip(listed, choices, ranked, strict=False):
        assert model.sign * each["objective"] == pytest.approx(value, rel=2e-6, abs=2e-6)
        assert values[choice] == pytest.approx(value, rel=2e-6, abs=2e-6)

    level = ranked[0][0] + within
    near = [entry for entry in ranked if entry[0] <= level]
    for j, name in enumerate(model.names):
        column = [x[j] for _, x, _ in near]
        assert result["ranges"][name] == {"lower": min(column), "upper": max(column)}
    quantities = [model.value(model.quantity, x) for _, x, _ in near]
    assert_range(result["ranges"]["q"], min(quantities), max(quantities), 1e-14)
    level += 0.99e-9 * (abs(ranked[0][0]) + within)  # as documented, for rounding
    highest = max(z + 4 * (level - value) for value, _, z in near)
    assert_range(result["ranges"]["z"], min(z for _, _, z in near), highest)


def test_integers_with_no_bounds_have_alternatives_on_both_sides():
    result = result_of("min (n - 0.3)^2 + 1; integer n", "--solutions=5", "--within=3")
    assert [each["solution"]["n"] for each in result["alternatives"]] == [1, -1, 2, -2]
    assert result["ranges"] == {"n": {"lower": -1, "upper": 2}}


def test_a_model_with_no_integers_says_why_it_has_no_alternatives():
    result = result_of("min x; x <= 0 or x >= 2; -1 <= x <= 3", "--solutions=2")
    assert result["alternatives"] == [] and codes(result) == ["no_integers"]


def test_a_model_that_is_feasible_only_within_tolerance_has_answers_too():
    text = "max n + x; 3x == 1; x == 0.333333333; 0 <= n <= 4; integer n"
    result = result_of(text, "--solutions=3", "--within=1.5")
    assert codes(result) == ["nearly_feasible"]
    assert [each["solution"]["n"] for each in result["alternatives"]] == [3, 2]
    assert result["ranges"]["n"] == {"lower": 3, "upper": 4}
    assert_range(result["ranges"]["x"], 1 / 3, 1 / 3, 1e-8)


@pytest.mark.parametrize("size", [2, 5, 40])
def test_a_linear_fit_has_the_ranges_of_its_ellipse(size):
    rng = np.random.default_rng(size)
    design, data = rng.normal(size=(size + 8, size)).round(3), rng.normal(size=size + 8).round(3)
    squares = " + ".join(
        "(" + " + ".join(f"({a})*p{j}" for j, a in enumerate(row)) + f" - ({y}))^2"
        for row, y in zip(design, data, strict=True)
    )
    names = ",".join(f"p{j}" for j in range(size))
    result = result_of(f"let d = p0 - p1; min {squares}", "--within=1", f"--ranges={names},d")
    best, covariance = (
        np.linalg.lstsq(design, data, rcond=None)[0],
        np.linalg.inv(design.T @ design),
    )
    units = np.eye(size)
    assert not codes(result)
    for name in [*names.split(","), "d"]:
        weights = units[0] - units[1] if name == "d" else units[int(name[1:])]
        centre, radius = weights @ best, math.sqrt(weights @ covariance @ weights)
        assert_range(result["ranges"][name], centre - radius, centre + radius)


@pytest.mark.parametrize(
    ("text", "within", "expected"),
    [
        ("max 4x + 5y; 2x + y <= 10; x + 3y <= 15; x, y >= 0", "1", (18 / 7, 19 / 6)),
        ("max 4x + 5y; 2x + y <= 10; x + 3y <= 15; x, y >= 0", "0", (3, 3)),
        ("max x/(1 + x^2)", "20%", (0.5, 2)),
        ("min (x^2 - 4)^2 - 10", "10%", (-math.sqrt(5), math.sqrt(5))),
        ("min x*log(x); 0 <= x <= 2", "100%", (0, 1)),
        ("min floor(x) + 1; 0 <= x <= 5", "1.5", (0, 2)),
        ("max x; x <= 0 or x >= 2; -3 <= x <= 3", "2.5", (2, 3)),
        ("min sin(x) + 2; 0 <= x <= 15", "50%", (7 * math.pi / 6, 23 * math.pi / 6)),
    ],
)
def test_ranges_that_have_closed_forms(text, within, expected):
    result = result_of(text, f"--within={within}")
    assert not codes(result)
    assert_range(result["ranges"]["x"], *expected, 1e-14)


def shape_range(term, data, level, inside, far):
    """Of the one shape b, for which the best amplitude has a closed form."""

    def is_near(b):
        values = values_of(term, [1, b])
        return data @ data - (data @ values) ** 2 / (values @ values) <= level

    ends = []
    for outside in far:
        near = inside
        for _ in range(80):
            middle = (near + outside) / 2
            near, outside = (middle, outside) if is_near(middle) else (near, middle)
        ends.append(near)
    return ends


@pytest.mark.parametrize("text", ["a*t/(b + t)", "a*exp(-b*t)", "a*t^b"])
def test_a_shape_has_its_profile_interval(text):
    data = values_of(text, [5, 1.5]) + 0.1 * np.random.default_rng(3).normal(size=len(TIMES))
    result = fit_of(text, data, "a, b >= 0", "--within=0.01", "--node-limit=20000")
    level, best = result["objective"] + 0.01, result["solution"]["b"]
    assert not codes(result)
    assert_range(result["ranges"]["b"], *shape_range(text, data, level, best, [0, 20]))


@pytest.mark.parametrize("text", list(OPEN)[:10])
def test_a_fit_with_no_finite_box_has_nearly_the_ranges_of_its_tangent(text):
    planted, signs = OPEN[text]
    data = values_of(text, planted) + 0.01 * np.random.default_rng(1).normal(size=len(TIMES))
    result = fit_of(text, data, signs, "--within=1e-4", "--node-limit=60000")
    names = "abcd"[: len(planted)]
    best = np.array([result["solution"][name] for name in names])
    slopes = np.column_stack(
        [values_of(text, best + 1e-30j * unit).imag * 1e30 for unit in np.eye(len(best))]
    )
    radii = np.sqrt(1e-4 * np.diag(np.linalg.inv(slopes.T @ slopes)))
    assert not codes(result)
    for name, centre, radius in zip(names, best, radii, strict=True):
        assert centre - result["ranges"][name]["lower"] == pytest.approx(radius, rel=0.05)
        assert result["ranges"][name]["upper"] - centre == pytest.approx(radius, rel=0.05)


def test_two_decays_range_over_both_orders_unless_one_is_stated():
    text = "a*exp(-c*t) + b*exp(-d*t)"
    planted, signs = OPEN[text]
    data = values_of(text, planted) + 0.01 * np.random.default_rng(1).normal(size=len(TIMES))
    either = fit_of(text, data, signs, "--within=1e-4")["ranges"]
    ordered = fit_of(text, data, f"{signs}; c >= d", "--within=1e-4")["ranges"]
    assert ordered["d"]["upper"] < 0.31 and ordered["c"]["lower"] > 2.9
    for name in "cd":
        assert_range(either[name], ordered["d"]["lower"], ordered["c"]["upper"], 1e-4)


def test_what_the_data_leave_open_is_not_determined():
    data = 2 * TIMES * (1 - TIMES / 400) + 0.1 * np.sin(9 * TIMES)
    result = fit_of("a*t/(b + t)", data, "a, b >= 0", "--within=0.2")
    assert result["status"] == "optimal" and codes(result) == ["not_determined"]
    assert result["ranges"]["a"]["upper"] is result["ranges"]["b"]["upper"] is None
    lower, _ = shape_range("a*t/(b + t)", data, result["objective"] + 0.2, 400, [0, 400])
    assert lower * (1 - 1e-3) <= result["ranges"]["b"]["lower"] <= lower
    spanning = result_of("min x + y/100; 0 <= x <= 5; 1 <= y <= 2", "--within=1")
    assert codes(spanning) == ["not_determined"] and " y." in spanning["warnings"][0]["message"]
    assert not codes(result_of("min x + y; x + y >= 5; 0 <= x <= 5; 0 <= y <= 5", "--within=1"))
    fit = fit_of(
        "a*exp(-b*t)", np.exp(-TIMES), "0.5 <= a <= 2; 1 <= b <= 1.01; a <= 2b", "--within=1"
    )
    assert codes(fit) == ["not_determined"] and " b." in fit["warnings"][0]["message"]


def test_ranges_that_a_limit_cuts_short_are_wider():
    text = "a*t/(b + t + t^2/c)"
    planted, signs = OPEN[text]
    data = values_of(text, planted) + 0.01 * np.random.default_rng(1).normal(size=len(TIMES))
    first, whole = fit_of(text, data, signs), fit_of(text, data, signs, "--within=1e-4")
    for share in [-0.1, 0.1, 0.5]:
        limit = int(first["nodes"] + share * min(first["nodes"], whole["nodes"] - first["nodes"]))
        cut = fit_of(text, data, signs, "--within=1e-4", f"--node-limit={limit}")
        assert cut["status"] == ("optimal" if share > 0 else "node_limit")
        assert codes(cut) == ["cut_short"] and cut["nodes"] <= limit + 10
        for name, ends in cut["ranges"].items():
            assert ends["lower"] <= whole["ranges"][name]["lower"] * (1 + 1e-4)
            assert (ends["upper"] or math.inf) >= whole["ranges"][name]["upper"] * (1 - 1e-4)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("max x^2 + y^2 - 1; x^2 + y^2 <= 1", (-1, 1)),
        ("min 1e6*(x/3 + y/7 - 1); 7x + 3y >= 21; x, y >= 0", (0, 3)),
        ("min 1e9*x - 1e9*y; x >= y; x + 0.3n == 1/3; binary n", (1 / 30, 1 / 3)),
    ],
)
def test_what_a_solution_gains_from_the_tolerance_hides_no_best_point(text, expected):
    assert_range(result_of(text, "--within=0")["ranges"]["x"], *expected)


def test_a_fit_shows_that_its_best_point_is_the_only_one():
    text = "min (a*exp(-b) - 1)^2 + (a*exp(-2b) - 0.5)^2 + (a*exp(-3b) - 0.3)^2"
    result = result_of(text, "--within=0", "--node-limit=5000")
    assert not codes(result)
    for name, value in result["solution"].items():
        assert_range(result["ranges"][name], value, value)


def test_a_warning_names_a_let():
    result = result_of("let slope = 1/x; min (x - 0.1)^2", "--within=1", "--ranges=slope")
    assert codes(result) == ["not_determined"] and " slope." in result["warnings"][0]["message"]


def test_huge_integers_are_not_listed_twice():
    result = result_of("max n + 3m; 0 <= n <= 4e15; integer n; binary m", "--solutions=6")
    listed = [tuple(each["solution"].values()) for each in [result, *result["alternatives"]]]
    assert len(set(listed)) == 6


def knapsack(seed, items):
    """Its text, and the value of each choice, best first. x takes the weight that is left."""
    rng = random.Random(seed)
    worth, weight = ([rng.randint(500, 999) for _ in range(items)] for _ in range(2))
    gain, load = (" + ".join(f"{a}*b{j}" for j, a in enumerate(row)) for row in (worth, weight))
    names = ", ".join(f"b{j}" for j in range(items))
    text = f"max {gain} + x; load: {load} + x^2 <= {300 * items + 0.5}; binary {names}"
    choices = np.array(list(itertools.product([0, 1], repeat=items)))
    left = 300 * items + 0.5 - choices @ weight
    return text, sorted(choices[left > 0] @ worth + np.sqrt(left[left > 0]), reverse=True)


def test_a_long_list_does_not_search_past_its_earlier_points_each_time():
    text, values = knapsack(0, 11)
    result = result_of(text, "--solutions=300", "--node-limit=40000")
    listed = [each["objective"] for each in [result, *result["alternatives"]]]
    assert listed == pytest.approx(values[:300], rel=2e-6)


def test_an_alternative_that_beats_the_solution_takes_its_place():
    improved = 0
    for seed in range(30):
        text, _ = knapsack(seed, 12)
        first = result_of(text, "--rel-gap=0.3")
        result = result_of(text, "--rel-gap=0.3", "--solutions=20", "--within=0", "--ranges=x")
        listed = [result, *result["alternatives"]]
        values = [each["objective"] for each in listed]
        assert values == sorted(values, reverse=True) and values[0] >= first["objective"]
        assert len({tuple(each["solution"].values()) for each in listed}) == 20
        assert result["gap"] == pytest.approx(result["bound"] - values[0])
        if values[0] > first["objective"]:
            improved += 1
            assert result["duals"]["load"] == pytest.approx(0.5 / result["solution"]["x"], rel=1e-3)
    assert improved >= 2
