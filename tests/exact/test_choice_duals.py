"""The dual of a choice, against solving again with each of its sides raised.
EXACT_MODELS sets how many are tried, and EXACT_SEED which."""

import random

import pytest

from exact.one_line import result_of
from exact.test_choices import COUNT, SEED, Linear, nl_file, result_of_file

BOX = "0 <= x <= 5; 0 <= y <= 6"


@pytest.mark.parametrize(
    ("goal", "choice", "dual"),
    [
        ("max x", "x <= 2 or x >= 7", 1),
        ("max x", "2 >= x or x >= 7", 1),
        ("min x", "x <= -1 or 2 <= x", 1),
        ("max x", "2x <= 4 or 3x <= 1", 0.5),
        ("max 2x + y", "x <= 1 or y <= 2", 1),
        ("max x", "x == 0 or 1 <= x <= 3", 1),
        ("max x - 2y", "x <= y + 1 or y >= 9", 1),
        ("max x - 2y", "y + 1 >= x or y >= 9", -1),
        ("max x + 5b", "if b == 1 then x <= 2; binary b", 1),
        ("min (x - 1.2)^2", "x == 1 or x == 3", -0.4),
        ("min (x - 0.8)^2", "x == 1 or x == 3", 0.4),
        ("max 3x - y", "x <= 2 and y >= 1 or x >= 7", 2),
        ("max x - y", "x <= 2 and y >= 1 or x >= 7", None),
        ("max y - x/10", "x == 0 or y/x <= 0.5; y <= x", 5),
        ("max x", "y >= 7 or (2 - x)^1.5 <= 9", None),
    ],
)
def test_known_duals(goal, choice, dual):
    duals = result_of(f"{goal}; a: {choice}; {BOX}")["duals"]
    assert duals.get("a") == (dual and pytest.approx(dual, rel=1e-5))


@pytest.mark.parametrize(
    ("goal", "choice", "side"),
    [
        ("max x", "x <= 2 or x >= 7", "upper"),
        ("min x", "x <= -1 or 2 <= x", "lower"),
        ("max x", "x == 1 or x == 3", "equal"),
        ("max x", "x <= 2 or x >= 4", None),
        ("max n", "n < 3 or n > 7; 0 <= n <= 5; integer n", "upper"),
        ("min n", "n != 0 or x >= 7; 0 <= n <= 5; integer n", "lower"),
        ("max y - x/10", "x == 0 or y/x <= 0.5; y <= x", "upper"),
        ("max x + 5b", "if b == 1 then x <= 2; binary b", "upper"),
        ("max x - 5b", "if b == 1 then x <= 2; binary b", None),
        ("max x - 5b", "if b == 1 then x <= 5; binary b", None),
        ("max x + 5b", "if b == 1 then x <= 9 else x <= 1; binary b", None),
    ],
)
def test_a_choice_binds_as_the_comparison_that_it_needs(goal, choice, side):
    binding = result_of(f"{goal}; a: {choice}; {BOX}")["binding"]
    found = [(row["side"], row["limit"], row["value"]) for row in binding if row["label"] == "a"]
    assert found == ([(side, None, None)] if side else [])


def draw_comparison(rng):
    """With {t} where its side is."""
    a, b, c = (round(rng.uniform(0.2, 2), 3) for _ in range(3))
    body = rng.choice(["x", "y", f"{a}*x - {b}*y", f"{a}*x + {b}*y", "x*y", "(x + 4)/(y + 5)"])
    side, sign = f"{c} + {{t}}", rng.choice(["<=", ">=", "=="])
    return rng.choice(
        [
            f"{body} {sign} {side}",
            f"{side} {sign} {body}",
            f"{body} {sign} {a}*x - 2y + {side}",
            f"{side} <= {body} <= {a} + {side}",
        ]
    )


def draw_choice(rng):
    p, q, r = (draw_comparison(rng) for _ in range(3))
    quotient = f"y/x {rng.choice(['<=', '>=', '=='])} {rng.uniform(-2, 2):.3f} + {{t}}"
    return rng.choice(
        [
            f"{p} or {q}",
            f"{p} and {q} or {r}",
            f"({p} or {q}) and {r} or x >= 9",
            f"if b == 1 then {p} else {q}",
            f"x == 0 or {quotient}",
        ]
    )


def test_duals_lie_between_the_slopes_on_solving_again():
    rng, step, priced = random.Random(f"choice duals {SEED}"), 1e-4, 0
    for _ in range(4 * COUNT):
        u, v, w = (round(rng.uniform(-3, 3), 3) for _ in range(3))
        goal = rng.choice([f"min (x - ({u}))^2 + (y - ({v}))^2", f"max ({u})*x + ({v})*y"])
        model = (
            f"{goal} + ({w})*b; a: {draw_choice(rng)}; -3 <= x <= 3; -3 <= y <= 3; binary b; "
            "options rel_gap = 1e-10, abs_gap = 1e-9"
        )
        at, above, below = (result_of(model.format(t=f"({t:f})")) for t in (0, step, -step))
        if any(result["status"] != "optimal" for result in (at, above, below)):
            continue
        if "x == 0 or" in model and abs(at["solution"]["x"]) < 1e-6:
            continue  # that side is not moved
        slopes = [(above["objective"] - at["objective"]) / step]
        slopes.append((at["objective"] - below["objective"]) / step)
        assert at["duals"] is not None, model
        dual = at["duals"].get("a", 0)
        slack = 2e-3 * (1 + abs(dual))
        assert min(slopes) - slack <= dual <= max(slopes) + slack, model
        priced += dual != 0
    assert priced >= COUNT


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_a_set_has_one_dual_and_an_indicator_its_own_sign(form):
    m = Linear()
    m.costs = {"v": -1, "w": -2, "x": -3, "y": -4, "z": -5, "u": -7, "p": -50}
    m.bounds = dict.fromkeys("vwxyzu", (-1, 4))
    m.binaries = ["p"]
    m.rows.append(({"u": 2}, "<=", 3, ("p", 1)))
    m.sets.append((1, {name: k for k, name in enumerate("vwxyz", 1)}))
    result = result_of_file(getattr(m, form)(), form)
    assert result["duals"] == pytest.approx({"r0": -3.5, "s0": -10})
    assert [row["label"] for row in result["binding"]] == ["r0", "s0"]


@pytest.mark.parametrize(("cost", "dual", "reduced_cost"), [(-1, 1, None), (1, None, 1)])
def test_complementarity_prices_its_own_row_and_bound(cost, dual, reduced_cost):
    """x >= 0 complements y - x + 2 >= 0 with y fixed at 1, so x is 0 or 3."""
    lines = ["C0", "n2", "O0 0", "n0", "r", "5 1 1", "b", "2 0", "4 1"]
    lines += ["J0 2", "0 -1", "1 1", "G0 1", f"0 {cost}"]
    result = result_of_file(nl_file(lines, 2, 1, nonzeros="2 1"), "nl")
    assert list(result["duals"].values()) == ([pytest.approx(dual)] if dual else [])
    assert result["reduced_costs"].get("x1") == (reduced_cost and pytest.approx(reduced_cost))


def test_a_body_that_complementarity_holds_at_zero_is_listed():
    """0 <= x <= 5 complements x - y - 2 with y fixed at 1, so x is 3."""
    lines = ["C0", "n-2", "O0 0", "n0", "r", "5 3 1", "b", "0 0 5", "4 1"]
    lines += ["J0 2", "0 1", "1 -1", "G0 1", "0 4"]
    (row,) = result_of_file(nl_file(lines, 2, 1, nonzeros="2 1"), "nl")["binding"]
    assert (row["index"], row["side"], row["limit"]) == (0, "equal", 0)
    assert row["dual"] == pytest.approx(4)
