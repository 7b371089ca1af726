"""Models as people type them, each with an answer that can be worked out by hand."""

import math

import pytest

from exact.one_line import codes, result_of

ATTAINED = {
    "max x; x <= 9.78*100; integer x": 978,
    "max x; 0.1x + 0.9y <= 200.2; x, y >= 200; integer x, y": 202,
    "min x; 0.1x^2 - 0.2x*y + 0.1y^2 + 0.2x - 0.2y + 0.1 <= 0; 5 <= x <= 8; 0 <= y <= 6; "
    "integer x, y": 5,
    "min x^2 - y^2 - u; x == 1e9*u; y == 1e9*u; binary u; integer x, y": -1,
    "min x + 5y; 4.8x + 1.2y == 273.6; 0 <= x <= 1000; 0 <= y <= 20; integer x, y": 57,
    "min x^2 + y^2 + 1/(x^2 - 2x*y + y^2 + 0.01)": math.sqrt(2) - 0.005,
    "min x; x == y; y == z; 0.3z - 0.1x - 0.2y >= 0; x <= 9; -3 <= y; z + x + w <= 9; w >= 0": -3,
    "max y; x == 3; x/3 + y <= 1; x/3 + y + z >= 1; x*y/7 + z <= 0; integer y, z": 0,
    "min (x - 0.3)^0.1 + 1; 0.3 <= x <= 1": 1,
    "min x + y; x + y >= -2": -2,
    "min 0.3x - 0.3y + z; 0.1x - 0.1y + 0.7z >= 1; 0.7x - 0.7y - z >= -2; x, y, z >= 0": 78 / 59,
    "min (1 - a - b)^2 + (2 - a - 2b - c)^2 + (2.5 - a - 2b - c)^2": 0.125,
    "max (x + y + 1)/(x + y + 2); 0 <= x + y <= 5": 6 / 7,
    "min (x - 587018.728)^2/1e10 + (y - 1100660.3)^2/1e10 + 1; z^2 == x^2 + y^2; "
    "x, y, z >= 0; x, y, z <= 2e6": 1,
    "min 1e-9*(x^2 - x); -5 <= x <= 5": -2.5e-10,
    "min 1/(x - y) + x + y; x >= y; y >= 0": 2,
    "min (x - 1)/(x + y - 2); 1 <= x <= 3; 1 <= y <= 3": 0,
    "max (x^2 + 2x*y)/(x^2 + y^2)": (1 + math.sqrt(5)) / 2,
    "max (3u + w)/(2v); (4u + w)/(2v) <= 1; (u + 2w)/v <= 1; u, v, w >= 0": 11 / 14,
    "max 2p - a - 3b; p == a + b; p*(3a + b)/(a + b) <= 2.5p; p <= 8; a, b >= 0": 4,
    "min 2x/y + 8y/x; x >= 1; y >= 3": 8,
    "min (1 - v/(k + 1))^2 + (1.5 - 2v/(k + 2))^2 + (2 - 4v/(k + 4))^2": 0,
    "min x^3 - x^2; x >= 0": -4 / 27,
    "min exp(x) - 2x": 2 - 2 * math.log(2),
    "max x*exp(-x); x >= 0": 1 / math.e,
    "max log(1 + x)/(1 + x); x >= 0": 1 / math.e,
    "min x*log(x); 0 <= x <= 1": -1 / math.e,
    "min x - log(x)": 1,
    "min x*log(x/(x + y)) + y*log(y/(x + y)) + x^2 + y^2; x, y >= 0; x, y <= 3": -(math.log(2) ** 2)
    / 2,
    "max exp(x)/(1 + exp(x)); -1000 <= x <= 1000": 1,
    "max u/(1 + u) - 0.2a - 0.1b; u == 3a + b; binary a, b": 0.55,
}


@pytest.mark.parametrize(("model", "best"), ATTAINED.items())
def test_best_value_is_proven(ratiod, model, best):
    result = result_of(model)
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(best, rel=2e-6, abs=0 if best else 1e-7)
    assert codes(result) == []


APPROACHED = {
    "min x + 1/q; 0 <= x <= 1; q >= 1": 0,
    "max x/(1 + x); x >= 0": 1,
    "min exp(-x); x >= 0": 0,
    "min x^2; 1/x >= 2": 0,
    "min x/(x + y) + y/(2x + y) + x + y; 0 <= x <= 1; 0 <= y <= 1": 2 * math.sqrt(2) - 2,
}


@pytest.mark.parametrize(("model", "limit"), APPROACHED.items())
def test_value_that_is_only_approached_draws_a_warning(ratiod, model, limit):
    result = result_of(model)
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(limit, abs=1e-6)
    assert codes(result) == ["limit_not_attained"]


@pytest.mark.parametrize(
    ("model", "status", "words"),
    [
        ("min 1/x; -1 <= x <= 1", "denominator_zero", "1/x"),
        ("max 0.3/(mu - 6); 6 <= mu <= 9", "denominator_zero", "0.3/(mu - 6)"),
        ("min log(x); 0 <= x <= 1", "denominator_zero", "log(x)"),
        ("min x - q; 0 <= x <= 1; q >= 0", "unbounded_region", "Give q an upper bound"),
        ("min x*y; x + y == 1", "unbounded_region", "bound"),
    ],
)
def test_objective_with_no_limit_keeps_its_best_point(ratiod, model, status, words):
    result = result_of(model)
    assert result["status"] == status
    assert words in result["message"] and "no limit" in result["message"]
    assert result["solution"] and result["bound"] is None


def test_the_point_beside_a_pole_can_be_evaluated_in_doubles(ratiod):
    result = result_of("min x^2 + y^2 + 0.3/(1 - 0.7x^2 - y^2); -3 <= x <= 3; -3 <= y <= 3")
    x, y = result["solution"].values()
    assert result["status"] == "denominator_zero" and result["objective"] < -100
    assert "no limit" in result["message"]
    value = x * x + y * y + 0.3 / (1 - 0.7 * x * x - y * y)
    assert result["objective"] == pytest.approx(value, rel=1e-9)


def test_huge_terms_do_not_pass_for_a_perfect_fit(ratiod):
    fit = "min (1 - a*exp(b))^2 + (2.1 - a*exp(2b))^2 + (3.9 - a*exp(3b))^2"
    result = result_of(f"{fit}; -1 <= a <= 1; 0 <= b <= 200", "--node-limit=2000")
    assert result["objective"] >= 0.00777586


def test_a_given_abs_gap_is_obeyed(ratiod):
    result = result_of("max 1e-9*(x - 1)^2; -1 <= x <= 2", "--abs-gap=1e-3")
    assert result["status"] == "optimal" and result["nodes"] <= 1


@pytest.mark.parametrize(
    ("model", "conflict", "warnings"),
    [
        (
            "min x; x >= 3; y >= 2; cap: x + y <= 4; z <= 5; x + z <= 100",
            {"cap", "x >= 3", "y >= 2"},
            [],
        ),
        (
            "min x; x >= 1.0000001; cap: x + y <= 1; y >= 0",
            {"cap", "x >= 1.0000001", "y >= 0"},
            ["nearly_feasible"],
        ),
        ("min x + y; odd: 2x + 4y - 6z == 1; x + y <= 9; integer x, y, z", {"odd"}, []),
    ],
)
def test_infeasible_model_names_its_conflict(ratiod, model, conflict, warnings):
    result = result_of(model)
    assert result["status"] == "infeasible"
    assert {member["label"] for member in result["conflict"]} == conflict
    assert codes(result) == warnings


def test_row_of_tiny_terms_is_not_met_by_tolerance(ratiod):
    result = result_of("min x; x*y >= 5e-10; x == 1e-5; y == 1e-5")
    assert result["status"] == "infeasible"
    assert codes(result) == ["nearly_feasible"]


def test_an_entropy_that_is_only_shown_is_zero_at_zero():
    result = result_of("let q = x*log(x); min x + y; x == 0; y >= 1")
    assert (result["status"], result["objective"], result["values"]) == ("optimal", 1, {"q": 0})
    assert result_of("let q = log(x); min x + y; x == 0; y >= 1")["status"] == "infeasible"


def test_a_range_on_one_line_may_start_with_an_exponent():
    assert result_of("min x; 1e3 <= x <= 2e+3")["objective"] == 1000


def test_an_ordered_set_is_listed_once_among_what_binds():
    names = [f"x{k}" for k in range(1, 9)]
    members = " ".join(f"{name}:{k}" for k, name in enumerate(names, 1))
    bounds = "".join(f" {name} <= {k}\n" for k, name in enumerate(names, 1))
    text = f"Maximize\n v: {' + '.join(names)}\nSubject To\n c: x1 + x8 <= 20\nBounds\n{bounds}"
    result = result_of(f"{text}SOS\n pair: S2:: {members}\nEnd\n")
    assert (result["objective"], [row["label"] for row in result["binding"]]) == (15, ["pair"])
