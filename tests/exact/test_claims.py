"""What a result claims, on models where a rounded number decides it."""

import math

import pytest

from exact.one_line import codes, result_of, text_of

THIRD = repr(1 / 3)

ROUNDED = {
    "min x + y; x >= 5; x <= 10z; y - 1000000*(1 - z) <= 3.04; 3.04 <= y <= 9; binary z": 8.04,
    "min y; x + y - 20000 <= 0.2; 0.2 <= y <= 1; 20000 <= x <= 30000; integer x": 0.2,
    "max n; 10^n <= 10000000; 0 <= n <= 15; integer n": 7,
    "max n; 10^n <= 99999999999999; 0 <= n <= 15; integer n": 13,
    "max n; 3^n == 3486784401; 0 <= n <= 30; integer n": 20,
    "min x + sqrt(x/3 - 1); 0 <= x <= 5; integer x": 3,
    f"min x + sqrt({THIRD}*x - 1); 0 <= x <= 5; integer x": 3,
    f"min x + sqrt(5*({THIRD}*x - 1000)); 2990 <= x <= 3004; integer x": 3000,
    "min x; 1300x - 1142.857142857143x >= 314.2857142857143; 0 <= x <= 9; integer x": 2,
    "min 1 + sqrt(x/7 - 1); 0 <= x <= 7": 1,
    "max 1/(1 - x/3); 0 <= x <= 5; integer x": 3,
    "min y; exp((9200006 - x)/3) <= 1; 9199006 <= x <= 9200006; 1 <= y <= 5; integer x": 1,
    f"min y; exp({THIRD}*x - 3066669) >= 1; 9199006 <= x <= 9200007; 1 <= y <= 5; integer x": 1,
    "min y + 1; x^2 + 3y == 25; 4a + 6b + 5c == 6; 0 <= x <= 5; -3 <= y <= 0; binary a, b, c": 1,
}

BESIDE_POLES = {
    "min x/sqrt(x^2 + y^2) + z; x - y >= 0; x + y >= 0; -1 <= x <= 1; -1 <= y <= 1; "
    "0 <= z <= 1": math.sqrt(0.5),
    "max log(x) - log(y); x <= 2y; 0 <= x <= 1; 0 <= y <= 1": math.log(2),
    "max (0.1x + 0.2y)/sqrt(x^2 + y^2); y <= 0.5x; x + y <= 1; x, y >= 0": 0.4 / math.sqrt(5),
    "min 1e-5/x + 1e5*x; 0 <= x <= 1": 2,
    "min (log(x) + 12)^2 + 1; 0 <= x <= 1": 1,
    "min 1e-12/x^4 - 1/x^2; 0 <= x <= 1": -2.5e11,
    "max 3/(x - 1) - 0.1/(x - 1)^2": 22.5,
    "min y*(3 - y)/(2y); -2 <= y <= 1": 1,
    "max (x^2 - y^2)/(x - y) - x^2 - 2y^2; -2 <= x <= 2; -2 <= y <= 2": 0.375,
    "max (a - b)/log(a/b); 1 <= a <= 4; 2 <= b <= 8": 4 / math.log(2),
    "min y*(exp(2x) - 1)/x; -1 <= x <= 1; 1 <= y <= 2": 1 - math.exp(-2),
    "max y/(abs(x) + max(y, -1)); y >= 1; x >= 0": 1,
}

ENTROPIES = {
    "min x*log(x) + z + 1; 0 <= x <= z; binary z": 1,
    "min x*log(x/y) + y + z; 0 <= x <= z; 1 <= y <= 2; binary z": 1,
    "min (1 - x)*log(1 - x) + 3 - 2x; 0 <= x <= 1; integer x": 1,
    "min (1 - b)*log(1 - b) + y - b; binary b; 0 <= y <= 1": -1,
    "min x*(log(x) + 4) + 1; 0 <= x <= 3; integer x": 1,
    "min y*x*log(x) + x + y; 0 <= x <= 3; 1 <= y <= 2; integer x": 1,
    "min x^2*log(x) + x + 1; 0 <= x <= 3; integer x": 1,
    "min a*log(a) + b*log(b) + c*log(c); a + b + c == 1; a, b, c >= 0; 2c == 0": -math.log(2),
    "min exp(-a*log(a) - b*log(b)); a + b == 1; a, b >= 0": 1,
    # Here the logarithm is not only a factor of its argument, and zero stays undefined.
    "min x*log(x) + 0.001*log(x) + x; 0 <= x <= 3; integer x": 1,
    "min y*log(x) + x + y; 0 <= x <= 3; 0 <= y <= 1; integer x, y": 1,
    "min x^x + x; 0 <= x <= 3; integer x": 2,
}

SMALL = {
    "min 0.27^a*0.18^b + 0.01^c; 3a + 8b + 4c <= 80; 0 <= a <= 15; 0 <= b <= 8; 0 <= c <= 8; "
    "integer a, b, c": min(
        0.27**a * 0.18**b + 0.01**c
        for a in range(16)
        for b in range(9)
        for c in range(9)
        if 3 * a + 8 * b + 4 * c <= 80
    ),
    "max p^30*(1 - p)^70; 0 <= p <= 1": 0.3**30 * 0.7**70,
    "max x^3*exp(-1500x); 0 <= x <= 1": 0.002**3 * math.exp(-3),
    "min (x - 1)^2 + (x - 1.00001)^2; -5 <= x <= 5": 5e-11,
    "min 1/x + 1e-20*x; x >= 1": 2e-10,
    "min x + 1e-18/x; 0 <= x <= 1": 2e-9,
    "max x^3*exp(-150000x); x >= 0": 2e-5**3 * math.exp(-3),
}

PROVEN = ROUNDED | BESIDE_POLES | ENTROPIES | SMALL


def expect_proven(result, best):
    assert (result["status"], codes(result)) == ("optimal", [])
    assert result["objective"] == pytest.approx(best, rel=2e-6, abs=0)
    assert result["gap"] <= 1e-6 * abs(result["objective"])


@pytest.mark.parametrize(("model", "best"), PROVEN.items())
def test_the_best_value_is_proven_to_the_relative_gap(ratiod, model, best):
    expect_proven(result_of(model), best)


def test_a_daemon_gives_the_same(daemon):
    for model, best in PROVEN.items():
        expect_proven(daemon.solve(text_of(model)), best)


@pytest.mark.parametrize(
    "model",
    [
        "min x^4 + y^6; -1 <= x <= 2; -1 <= y <= 3",
        "min (x - 1/3)^4 + (x*y - 2)^2; -1 <= x <= 2; -1 <= y <= 9",
        "min t; x*y - 2 <= t; 2 - x*y <= t; 0 <= x <= 3; 0 <= y <= 3",
        "min d^2; 2*exp(-y) - 2.7*log(1 + x) + 0.47 == d; 0 <= x <= 3; 0 <= y <= 3",
        "min s + t; 1.104 - 0.5z - 2.6x <= s; 0.5z + 2.6x - 1.104 <= s; z - 1.4y + 1.338 <= t; "
        "1.4y - z - 1.338 <= t; x, y, z >= 0; x, y, z <= 3",
        "min x - sqrt(2); x^2 >= 2; 0 <= x <= 3",
        "min x*y - 1; x*y >= 1; 0.1 <= x <= 3; 0.1 <= y <= 3",
    ],
)
def test_a_best_value_of_zero_is_proven(ratiod, model):
    result = result_of(model)
    assert (result["status"], codes(result)) == ("optimal", [])
    assert abs(result["objective"]) <= 1e-8


def test_a_value_that_doubles_can_tell_from_zero_is_improved(ratiod):
    model = "min 1 - x + 1e-10*((y^2 - 1)^2 - y); 0 <= x <= 1; -2 <= y <= 1; start x = 1, y = -0.84"
    assert result_of(model)["objective"] == pytest.approx(-1e-10, rel=1e-3, abs=0)


def test_a_point_that_underflows_to_zero_leaves_no_false_bound():
    puzzle = "495a + 222b + 372c + 398d + 112f + 514g + 830h + 381i + 270j == 2088"
    model = f"min sqrt(exp((x + y + 2)/4)); x <= 1.2; y <= 2.5; {puzzle}"
    assert result_of(f"{model}; binary a, b, c, d, f, g, h, i, j")["bound"] <= 0


def test_a_sum_of_squares_has_no_negative_bound():
    squares = " + ".join(
        f"({1 + 2 * math.exp(-k / 3):.5f} - a - b*exp(-{k}c) - d*exp(-{k}e))^2" for k in range(9)
    )
    model = f"min {squares}; " + "; ".join(f"0 <= {name} <= 9" for name in "abcde")
    assert result_of(model, "--node-limit=30")["bound"] >= 0


BALANCE = (
    "max 3*sell - 2*buy; 1.07*draw + 1.07*buy == 713.33333333; draw >= 666.666666666667; "
    "buy >= 0; 0 <= sell <= 100"
)
ROOTS = (
    "min x; x*y == 4.56; 2.7x + 2.6y == 13.12; x*y + 2.7x + 2.6y == 17.6800000001; "
    "0 <= x <= 5; 0 <= y <= 5"
)
WELLS = "max (y - 1)^2; x^2 + z^2 <= 1.999999999; x*z >= 1; 0 <= x <= 2; 0 <= z <= 2; 0 <= y <= 3"


@pytest.mark.parametrize(
    ("model", "best"),
    [
        (BALANCE, 300),
        (f"{BALANCE}; start draw = 666.666666666667, buy = 0, sell = 10", 300),
        ("min y + 1; 2x == 6.66666666666666; 3x - y == 10; y >= 0", 1),
        ("min x + 1; x >= 0.30000000000000004; x <= 0.3", 1.3),
        (WELLS, 4),
        (f"{ROOTS}; start x = 3.659259259259259, y = 1.246153846153846", 1.2),
        (f"{WELLS}; start x = 1, z = 1, y = 0", 4),
    ],
)
def test_rounded_data_is_solved_within_tolerance_from_any_start(ratiod, model, best):
    result = result_of(model)
    assert result["status"] == "optimal" and result["max_violation"] <= 1e-8
    assert result["objective"] == pytest.approx(best, rel=1e-6)
    assert codes(result) == ["nearly_feasible"]


def test_a_limit_before_the_tolerance_is_tried_is_no_proof_of_infeasibility(ratiod):
    model = (
        "min w; 0 <= w <= 5; 0 <= x <= 5; 0.9y == 3.42; 2.8x/(1 + x) == 1.896774193548; "
        "2.8x/(1 + x) - 0.9y == -1.523225801452"
    )
    assert result_of(model)["status"] == "optimal"
    assert result_of(model, "--node-limit=1")["status"] != "infeasible"


@pytest.mark.parametrize(
    ("model", "expression"),
    [
        ("min log(x - 2); 0 <= x <= 1", "log(x - 2)"),
        ("min 1/(x - y); x == y; 0 <= x <= 1", "1/(x - y)"),
        ("min y + 1/x; x + y <= 0; x, y >= 0", "1/x"),
    ],
)
def test_a_conflict_names_what_is_undefined(ratiod, model, expression):
    result = result_of(model)
    assert result["status"] == "infeasible"
    assert f"{expression} must be defined" in [member["label"] for member in result["conflict"]]


@pytest.mark.parametrize(
    ("model", "best"),
    [
        ("min log(x) - log(y) + x; y <= 0.5x; 0 <= x <= 1; 0 <= y <= 1", math.log(2)),
        ("min -x; abs(x - 1000) - x >= -5; x >= 0", -502.5),
        ("min x^0.3 - x^0.1*x^0.2; x >= 1", None),
        ("min x^0.6 - x^0.4*y^0.2; y <= x; x, y >= 1", None),
        ("min 0.1*log(x) - log(x^0.1 + 1); x >= 1", -math.log(2)),
        ("min -x*y; y^2 + w^2 <= 1; w >= 1; x, y >= 0", None),
        ("min -1/(x - y + 1e-13); x >= y; 0 <= x <= 1; 0 <= y <= 1", -1e13),
        ("min -1/(10^n - 9999999.99999999); 0 <= n <= 9; integer n", -1e8),
        ("min 1e-30*x^2 - x; x >= 0", -2.5e29),
    ],
)
def test_an_objective_with_a_limit_is_never_said_to_have_none(ratiod, model, best):
    result = result_of(model, "--node-limit=3000")
    assert "no limit" not in result["message"]
    if best is not None:
        assert result["objective"] >= best - 1e-5 * abs(best)
        assert result["bound"] is None or result["bound"] <= best + 1e-12 * abs(best)


@pytest.mark.parametrize("row", ["y + v <= 1 + z", "y^2 + v^2 <= 1 + z"])
def test_tolerance_buys_nothing_beside_a_pole(ratiod, row):
    model = f"max y/(y + w) - 2z; {row}; 1 <= v <= 2; 0 <= y <= 1; 0 <= w <= 1; binary z"
    assert result_of(model, "--node-limit=2000")["objective"] <= 1e-5


def test_a_let_shows_no_value_for_the_logarithm_of_zero(ratiod):
    result = result_of("min x*log(x) + x; let l = log(x); let h = x*l + 2; 0 <= x <= 3; integer x")
    assert (result["solution"], result["values"]) == ({"x": 0}, {"l": None, "h": 2})


def test_an_idle_direction_is_no_limit_that_is_approached(ratiod):
    result = result_of(
        "min buy; a + spill == b; a - c >= 10; buy + own >= 1; own <= 2; buy, spill >= 0"
    )
    assert (result["status"], result["objective"], codes(result)) == ("optimal", 0, [])


@pytest.mark.parametrize("model", ["min exp(1000 + x); x >= 0", "max -x^400; 10 <= x <= 20"])
def test_an_objective_that_always_overflows_says_so_without_a_search(ratiod, model):
    result = result_of(model)
    assert (result["status"], result["nodes"]) == ("stalled", 0)
    assert "too large" in result["message"]
