"""Choices, piecewise costs and their forms in files, against exact enumeration.
EXACT_MODELS sets how many of each kind are tried, and EXACT_SEED which."""

import itertools
import json
import math
import operator
import os
import random
import re
from fractions import Fraction

import pytest

from exact.one_line import result_of
from support.command import solve

COUNT = int(os.environ.get("EXACT_MODELS", 20))
SEED = os.environ.get("EXACT_SEED", "1")
SIGNS = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
}
NL_SIGNS = {"<=": 23, ">=": 28, "==": 24, "!=": 30, "<": 22, ">": 29}
GRID = list(itertools.product(map(Fraction, range(-4, 5)), repeat=2))


def expect_least(result, values, model):
    assert result["status"] == ("optimal" if values else "infeasible"), model
    if values:
        least = float(min(values))
        assert result["objective"] == pytest.approx(least, rel=2e-6, abs=1e-6), model
        assert result["bound"] <= least + 1e-9, model


def result_of_file(text, form):
    run = solve("--json", "--threads=1", "--node-limit=500000", "--format", form, "-", text=text)
    assert run.stdout, run.stderr + text
    return json.loads(run.stdout)


def exactly(text):
    """As a function of i and j, which is None where the text is undefined."""
    code = compile(re.sub(r"\d+\.?\d*", r"Fraction('\g<0>')", text), "model", "eval")
    names = {"Fraction": Fraction, "sqrt": math.sqrt}

    def value(i, j):
        try:
            return eval(code, names, {"i": i, "j": j})
        except (ZeroDivisionError, ValueError):
            return None

    return value


def draw_comparison(rng, whole):
    a, b, c = rng.randint(1, 3), rng.randint(-3, 3), rng.randint(-3, 3)
    forms = ["i", "j", f"{a}*i + ({b})*j", "i*j"]
    if not whole:
        forms += [
            f"0.3*i + ({b})*j/7",
            "i/j",
            f"(j + {a})/(i - j) + 1/i",
            "j/(i*i)",
            "i/i + j",
            f"sqrt(i + {a}) - j",
            "abs(j/i)",
            "0*sqrt(j) + i",
            "1/(i + 1/j)" if rng.random() < 0.5 else "i*i*i/(j*j*j)",
        ]
    body = rng.choice(forms)
    sign = rng.choice(list(SIGNS) if body in forms[:4] else ["<=", ">=", "=="])
    value = exactly(body)
    if sign == "==" and rng.random() < 0.3:
        return f"{c} <= {body} <= {c + a}", (
            lambda i, j: value(i, j) is not None and c <= value(i, j) <= c + a
        )
    return f"{body} {sign} {c}", (
        lambda i, j: value(i, j) is not None and SIGNS[sign](value(i, j), c)
    )


def draw_claim(rng, depth, whole=False):
    """Its text, and whether it holds at (i, j)."""
    kind = rng.choice(["or", "or", "and", "mixed"] + ["if", "else"] * (not whole))
    if depth == 0:
        return draw_comparison(rng, whole)
    parts = [
        draw_claim(rng, rng.randrange(depth), whole or (k == 0 and kind in ("if", "else")))
        for k in range(3)
    ]
    a, b, c = (f"({text})" if re.search("or|and|if", text) else text for text, _ in parts)
    p, q, r = (holds for _, holds in parts)
    return {
        "or": (f"{a} or {b}", lambda *x: p(*x) or q(*x)),
        "and": (f"{a} and {b}", lambda *x: p(*x) and q(*x)),
        "mixed": (f"{a} or {b} and {c}", lambda *x: p(*x) or (q(*x) and r(*x))),
        "if": (f"if {a} then {b}", lambda *x: not p(*x) or q(*x)),
        "else": (f"if {a} then {b} else {c}", lambda *x: q(*x) if p(*x) else r(*x)),
    }[kind]


def test_choices_among_integers():
    """The objective often draws the point to 0, where most of the poles are."""
    rng = random.Random(f"integers {SEED}")
    for _ in range(5 * COUNT):
        claims = [draw_claim(rng, 2) for _ in range(rng.randint(1, 2))]
        u, v = (rng.choice([0, rng.randint(-4, 4)]) + Fraction(k, 10) for k in (1, 3))
        model = (
            f"min (i - ({u}))^2 + (j - ({v}))^2; {'; '.join(text for text, _ in claims)}; "
            "-4 <= i <= 4; -4 <= j <= 4; integer i, j"
        )
        values = [
            (i - u) ** 2 + (j - v) ** 2 for i, j in GRID if all(holds(i, j) for _, holds in claims)
        ]
        expect_least(result_of(model), values, model)


@pytest.mark.parametrize(
    ("model", "least"),
    [
        ("min 3x - y; x == 0 or y/x <= 2; 0 <= x <= 4; 0 <= y <= 5", -5),
        ("min x - y; x == 0 or y/x >= 9; -1 <= x <= 4; 1 <= y <= 5", -5),
        ("min (x + 2)^2 + y; x == 0 or y/x == 2; -3 <= x <= 3; -4 <= y <= 4", -4),
        ("min x + y; y >= 2 or x >= 0.5 and y/x == 1; 0 <= x <= 4; 0 <= y <= 4", 1),
        ("min x; x == 0 or x >= 0.1 and log(x) >= 1; x >= 0", 0),
        ("min x - y; y <= 0 or sqrt(x) <= 1; -3 <= x <= 4; 0 <= y <= 2", -3),
        ("min 6n - c; if n >= 1 then c/n <= 5; 0 <= n <= 4; 0 <= c <= 9; integer n", -9),
        ("min n; if n != 0 then log(n) >= 1; -2 <= n <= 9; integer n", 0),
        ("min q; q == -2 or piecewise(q, [0, 20], [0, 120]) <= 60; -5 <= q <= 30", -2),
    ],
)
def test_an_alternative_that_is_undefined_only_fails_itself(model, least):
    expect_least(result_of(model), [least], model)


def draw_points(rng, count):
    xs = [Fraction(x, 10) for x in sorted(rng.sample(range(-30, 60), count))]
    return xs, [Fraction(rng.randint(-90, 90), 10) for _ in xs]


def between(xs, ys, u):
    for k in range(len(xs) - 1):
        if xs[k] <= u <= xs[k + 1]:
            return ys[k] + (ys[k + 1] - ys[k]) * (u - xs[k]) / (xs[k + 1] - xs[k])
    return None


def draw_costs(rng):
    """Two curves, a total for their arguments, and their sum wherever it may be least."""
    first, second = (draw_points(rng, rng.randint(2, 9)) for _ in range(2))
    total = Fraction(rng.randint(-20, 80), 10)
    pairs = [
        (between(*first, u), between(*second, total - u))
        for u in first[0] + [total - x for x in second[0]]
    ]
    return (first, second), total, [a + b for a, b in pairs if None not in (a, b)]


def test_piecewise_costs():
    rng = random.Random(f"piecewise {SEED}")
    for _ in range(COUNT):
        curves, total, values = draw_costs(rng)
        terms = [
            f"piecewise({name}, {list(map(float, xs))}, {list(map(float, ys))})"
            for name, (xs, ys) in zip("uv", curves, strict=True)
        ]
        model = f"min {' + '.join(terms)}; total: u + v == {float(total)}"
        result = result_of(model)
        expect_least(result, values, model)
        assert [row["label"] for row in result.get("binding") or []] == ["total"] * bool(values)


def test_points_whose_keys_are_in_two_orders_are_refused():
    data = {"xs": {"a": 0, "b": 1}, "ys": {"b": 0, "a": 5}}
    text = json.dumps({"model": "min piecewise(x, xs, ys)", "data": data})
    assert "in another order" in solve("-", text=text).stderr


class Linear:
    """A model to write in each format. A row is (terms, sign, side, indicator or None)."""

    def __init__(self):
        self.costs, self.bounds, self.rows, self.sets = {}, {}, [], []
        self.binaries, self.semis = [], []

    def lp(self):
        def terms(row):
            return " ".join(f"{float(a):+} {name}" for name, a in row.items())

        lines = ["Minimize", f" cost: {terms(self.costs)}", "Subject To"]
        for k, (row, sign, side, on) in enumerate(self.rows):
            condition = f"{on[0]} = {on[1]} -> " if on else ""
            lines.append(f" r{k}: {condition}{terms(row)} {sign} {float(side)}")
        lines += ["Bounds"] + [f" {a} <= {name} <= {b}" for name, (a, b) in self.bounds.items()]
        lines += ["Binaries", *(f" {name}" for name in self.binaries)]
        lines += ["Semi-Continuous", *(f" {name}" for name in self.semis), "SOS"]
        for k, (kind, members) in enumerate(self.sets):
            lines.append(f" s{k}: S{kind}:: " + " ".join(f"{n}:{w}" for n, w in members.items()))
        return "\n".join([*lines, "End", ""])

    def mps(self):
        lines = ["NAME drawn", "ROWS", " N cost"]
        lines += [f" {'LEG'['<=>'.index(row[1][0])]} r{k}" for k, row in enumerate(self.rows)]
        lines.append("COLUMNS")
        for name, cost in self.costs.items():
            lines.append(f" {name} cost {float(cost)}")
            lines += [f" {name} r{k} {float(r[0].get(name, 0))}" for k, r in enumerate(self.rows)]
        lines += ["RHS", *(f" b r{k} {float(row[2])}" for k, row in enumerate(self.rows)), "BOUNDS"]
        for name, (a, b) in self.bounds.items():
            lines += [f" LO b {name} {a}", f" {'SC' if name in self.semis else 'UP'} b {name} {b}"]
        lines += [*(f" BV b {name}" for name in self.binaries), "SOS"]
        for k, (kind, members) in enumerate(self.sets):
            lines += [f" S{kind} s{k}", *(f" {name} {weight}" for name, weight in members.items())]
        lines.append("INDICATORS")
        lines += [f" IF r{k} {r[3][0]} {r[3][1]}" for k, r in enumerate(self.rows) if r[3]]
        return "\n".join([*lines, "ENDATA", ""])

    def nl(self):
        """With sets and equations only."""
        place = {name: j for j, name in enumerate(self.costs)}
        members = [
            (place[name], (k + 1) * (1 if kind == 1 else -1), weight)
            for k, (kind, weights) in enumerate(self.sets)
            for name, weight in weights.items()
        ]
        lines = [f"S0 {len(members)} sosno", *(f"{j} {number}" for j, number, _ in members)]
        lines += [f"S4 {len(members)} ref", *(f"{j} {weight}" for j, _, weight in members)]
        lines += [*(f"C{k}\nn0" for k in range(len(self.rows))), "O0 0\nn0", "r"]
        lines += [*(f"4 {float(row[2])}" for row in self.rows), "b"]
        lines += ["0 {} {}".format(*self.bounds[name]) for name in self.costs]
        for head, row in [*((f"J{k}", r[0]) for k, r in enumerate(self.rows)), ("G0", self.costs)]:
            lines += [f"{head} {len(row)}", *(f"{place[n]} {float(a)}" for n, a in row.items())]
        entries = sum(len(row[0]) for row in self.rows)
        return nl_file(lines, len(place), len(self.rows), nonzeros=f"{entries} {len(place)}")


def nl_file(lines, variables, rows, logical=0, integers=0, nonzeros="0 0"):
    header = ["g3 1 1 0", f"{variables} {rows} 1 0 0 {logical}", "0 0", "0 0", "0 0 0", "0 0 0 1"]
    return "\n".join([*header, f"0 {integers} 0 0 0", nonzeros, "0 0", "0 0 0 0 0", *lines, ""])


@pytest.mark.parametrize("form", ["lp", "mps", "nl"])
def test_sets_of_type_two(form):
    rng = random.Random(f"type two {form} {SEED}")
    for _ in range(COUNT):
        curves, total, values = draw_costs(rng)
        m, places = Linear(), {}
        for letter, (xs, ys) in zip("uv", curves, strict=True):
            order = {f"{letter}{k}": k for k in rng.sample(range(len(xs)), len(xs))}
            m.costs |= {name: ys[k] for name, k in order.items()}
            m.bounds |= dict.fromkeys(order, (0, 1e30))
            places |= {name: xs[k] for name, k in order.items()}
            m.rows.append((dict.fromkeys(order, 1), "=", 1, None))
            m.sets.append((2, order))
        m.rows.append((places, "=", total, None))
        text = getattr(m, form)()
        expect_least(result_of_file(text, form), values, text)


@pytest.mark.parametrize("form", ["lp", "mps", "nl"])
def test_sets_of_type_one(form):
    rng = random.Random(f"type one {form} {SEED}")
    for _ in range(COUNT):
        m = Linear()
        m.costs = {f"x{k}": rng.randint(-9, 9) for k in range(rng.randint(2, 11))}
        m.bounds = {name: (-rng.randint(0, 5), rng.randint(0, 5)) for name in m.costs}
        m.sets.append((1, {name: rng.randint(1, 5) for name in m.costs}))
        values = [cost * end for name, cost in m.costs.items() for end in m.bounds[name]]
        text = getattr(m, form)()
        expect_least(result_of_file(text, form), values, text)


@pytest.mark.parametrize("form", ["lp", "mps"])
def test_indicators_and_semi_continuous_variables(form):
    """The rows are an interval matrix with whole sides, so a best point is whole."""
    rng = random.Random(f"indicators {form} {SEED}")
    for _ in range(COUNT):
        m = Linear()
        m.costs = {name: rng.randint(-9, 9) for name in ["x", "y", "p", "q"]}
        m.binaries, m.semis = ["p", "q"], rng.sample(["x", "y"], rng.randint(1, 2))
        for name in "xy":
            m.bounds[name] = tuple(sorted(rng.sample([-5, -4, -2, -1, 1, 2, 3, 5], 2)))
        for on in [("p", 0), ("p", 1), ("q", rng.randint(0, 1))]:
            terms = dict.fromkeys(rng.choice(["x", "y", "xy"]), 1)
            m.rows.append((terms, rng.choice(["<=", ">=", "="]), rng.randint(-3, 3), on))
        ranges = [{*range(a, b + 1), *[0] * (n in m.semis)} for n, (a, b) in m.bounds.items()]
        points = [
            dict(zip("xypq", x, strict=True)) for x in itertools.product(*ranges, *[(0, 1)] * 2)
        ]
        values = [
            sum(cost * x[name] for name, cost in m.costs.items())
            for x in points
            if all(
                x[on[0]] != on[1] or SIGNS.get(sign, operator.eq)(sum(x[n] for n in row), side)
                for row, sign, side, on in m.rows
            )
        ]
        text = getattr(m, form)()
        expect_least(result_of_file(text, form), values, text)


def draw_nl_claim(rng, depth):
    if depth == 0:
        sign, a, c = rng.choice(list(SIGNS)), rng.randint(-2, 2), rng.randint(-3, 3)
        return f"o{NL_SIGNS[sign]} o0 v0 o2 n{a} v1 n{c}", lambda i, j: SIGNS[sign](i + a * j, c)
    (a, p), (b, q), (c, r) = (draw_nl_claim(rng, rng.randrange(depth)) for _ in range(3))
    return rng.choice(
        [
            (f"o20 {a} {b}", lambda *x: p(*x) or q(*x)),
            (f"o21 {a} {b}", lambda *x: p(*x) and q(*x)),
            (f"o34 {a}", lambda *x: not p(*x)),
            (f"o70 3 {a} {b} {c}", lambda *x: p(*x) and q(*x) and r(*x)),
            (f"o71 3 {a} {b} {c}", lambda *x: p(*x) or q(*x) or r(*x)),
            (f"o72 {a} {b} n1", lambda *x: not p(*x) or q(*x)),
            (f"o72 {a} {b} {c}", lambda *x: q(*x) if p(*x) else r(*x)),
            (f"o73 {a} {b}", lambda *x: p(*x) == q(*x)),
        ]
    )


def test_logic_in_nl_files():
    rng = random.Random(f"nl logic {SEED}")
    for _ in range(2 * COUNT):
        (row, holds), (condition, takes) = (
            draw_nl_claim(rng, 2),
            draw_nl_claim(rng, rng.randint(0, 1)),
        )
        u, v = rng.randint(-4, 4), rng.randint(-4, 4)
        goal = f"o54 3 o77 o1 v0 n{u} o77 o1 v1 n{v} o35 {condition} o2 n3 v0 o0 v1 n5"
        lines = ["L0", *row.split(), "O0 0", *goal.split(), "b", "0 -4 4", "0 -4 4"]
        values = [
            (i - u) ** 2 + (j - v) ** 2 + (3 * i if takes(i, j) else j + 5)
            for i, j in GRID
            if holds(i, j)
        ]
        text = nl_file(lines, 2, 0, logical=1, integers=2)
        expect_least(result_of_file(text, "nl"), values, text)


ROOT = "V1 0 0 | o39 | v0 | V2 0 0 | o0 | v1 | n1"  # v2 is sqrt(x) + 1, through v1


@pytest.mark.parametrize(
    ("segments", "least"),
    [
        ("L0 | o20 | o23 | v0 | n-1 | o28 | v2 | n2 | O0 0 | v0", -2),
        ("L0 | n1 | O0 0 | o0 | v0 | o2 | n0 | v2", 0),
        ("L0 | n1 | O0 0 | o35 | o28 | v0 | n0 | v2 | v0", None),
        ("L0 | n1 | O0 0 | o35 | o21 | o28 | v0 | n0 | o28 | o39 | v0 | n1 | n5 | v0", None),
    ],
)
def test_an_nl_file_loses_no_point_to_a_root_that_is_not_needed_there(segments, least):
    lines = f"{ROOT} | {segments} | b | 0 -2 6".split(" | ")
    text = nl_file(lines, 1, 0, logical=1).replace("0 0 0 0 0\nV", "2 0 0 0 0\nV")
    if least is None:
        assert "may be undefined" in solve("--format", "nl", "-", text=text).stderr
    else:
        expect_least(result_of_file(text, "nl"), [least], text)


def test_cases_that_double_again_and_again_are_refused():
    zeros = " or ".join(f"x[{k}] == 0" for k in range(12))
    divisors = f"min 0\n{zeros} or sum(1/x[k] for k in 0..11) <= 1\n"
    lines = ["L0", *["o73", "o28", "v0", "n1"] * 12, "o28", "v0", "n2", "O0 0", "v0", "b", "0 0 9"]
    for text in divisors, nl_file(lines, 1, 0, logical=1, integers=1):
        assert "over 1000 cases" in solve("--time-limit=1", "-", text=text).stderr


def test_complementarity():
    """x complements x + y - c, with each kind of bound. A best point is whole, as above."""
    rng = random.Random(f"complementarity {SEED}")
    for _ in range(2 * COUNT):
        kind, c, a, b = rng.randrange(4), rng.randint(-4, 4), rng.randint(-5, 5), rng.randint(-5, 5)
        lower, upper = -1 if kind & 1 else -math.inf, 2 if kind & 2 else math.inf
        lines = ["C0", f"n{-c}", "O0 0", "n0", "r", f"5 {kind} 1", "b"]
        lines += [["3", "2 -1", "1 2", "0 -1 2"][kind], "0 -3 3"]
        lines += ["J0 2", "0 1", "1 1", "G0 2", f"0 {a}", f"1 {b}"]
        values = [
            a * x + b * y
            for x, y in itertools.product(range(-9, 10), range(-3, 4))
            if lower <= x <= upper and (x + y == c or x == (lower if x + y > c else upper))
        ]
        text = nl_file(lines, 2, 1, nonzeros="2 2")
        expect_least(result_of_file(text, "nl"), values, text)
