"""floor, ceil and sign against exact enumeration, and the smooth functions against a fine grid.
EXACT_MODELS sets how many of each kind are tried, and EXACT_SEED which."""

import itertools
import math
import os
import random
import re
from fractions import Fraction

import pytest

from exact.one_line import codes, result_of

COUNT = int(os.environ.get("EXACT_MODELS", 20))
SEED = os.environ.get("EXACT_SEED", "1")
STEPS = {"floor": math.floor, "ceil": math.ceil, "sign": lambda u: (u > 0) - (u < 0)}
SMOOTH = {name: getattr(math, name) for name in ["sin", "cos", "tan", "atan", "tanh", "erf"]}
SLOPES = ["1", "1/3", "0.1*10", "0.7", "2/7", "3", "-1.5", "-1/6", "0.3/0.1"]


def exactly(text):
    """As a function of the variables, by name."""
    code = compile(re.sub(r"\d+\.?\d*", r"Fraction('\g<0>')", text), "model", "eval")
    return lambda **point: eval(code, {"Fraction": Fraction, **STEPS}, point)


def as_read(solution):
    """A short decimal means itself, and any other number the double that it is."""
    return {
        name: Fraction(repr(x)) if float(f"{x:.15g}") == x else Fraction(x)
        for name, x in solution.items()
    }


def steps_of(rng, arguments):
    return " + ".join(f"({rng.randint(-5, 5)})*{rng.choice(list(STEPS))}({u})" for u in arguments)


def draw_integers(rng):
    def argument():
        first, second = rng.choice(SLOPES), rng.choice(SLOPES)
        return rng.choice(
            [
                f"({first})*i + ({second})*j + {rng.randint(0, 9) / 10}",
                f"({first})*i*j",
                f"{rng.choice([12, 30, 7.5])}/(j + 7) - i",
                f"floor(({first})*i)*({second})",
            ]
        )

    objective = steps_of(rng, [argument() for _ in range(3)]) + f" + {rng.random():.2f}*i"
    return objective, steps_of(rng, [argument(), argument()]), rng.randint(-9, 3)


def test_steps_of_integers():
    rng = random.Random(f"integers {SEED}")
    for _ in range(COUNT):
        objective, row, side = draw_integers(rng)
        # The continuous variable keeps the judge from settling a node by itself.
        model = (
            f"min {objective} + z*(z - 1); {row} <= {side}; "
            "-6 <= i <= 6; -6 <= j <= 6; 0 <= z <= 1; integer i, j"
        )
        value, activity = exactly(objective), exactly(row)
        grid = itertools.product(map(Fraction, range(-6, 7)), repeat=2)
        values = [value(i=i, j=j) for i, j in grid if activity(i=i, j=j) <= side]
        result = result_of(model)
        assert result["status"] == ("optimal" if values else "infeasible"), model
        if values:
            best = min(values) - Fraction(1, 4)
            assert result["bound"] <= best, model
            assert result["objective"] == pytest.approx(float(best), rel=2e-6, abs=1e-6), model


def test_steps_of_a_continuous_variable():
    rng = random.Random(f"continuous {SEED}")
    proven = 0
    for _ in range(COUNT):
        lines = [(rng.choice(SLOPES), str(rng.randint(0, 4) / 2)) for _ in range(3)]
        objective = steps_of(rng, [f"({a})*x + {b}" for a, b in lines])
        objective += f" + ({rng.uniform(-4, 4):.1f})*x"
        lower, upper = rng.randint(-6, 0), rng.randint(1, 6)
        model = f"min {objective}; {lower} <= x <= {upper}"
        jumps = {(k - exactly(b)()) / exactly(a)() for a, b in lines for k in range(-21, 22)}
        tiny = Fraction(1, 10**30)
        places = [x + d for x in jumps | {lower, upper} for d in (-tiny, 0, tiny)]
        value = exactly(objective)
        best = min(value(x=x) for x in places if lower <= x <= upper)
        result = result_of(model)
        assert result["bound"] <= best, model
        stated = float(value(**as_read(result["solution"])))
        assert result["objective"] == pytest.approx(stated, abs=1e-12), model
        if result["status"] == "optimal":
            proven += 1
            assert stated == pytest.approx(float(best), rel=2e-6, abs=1e-6), model
    # Where two functions jump at one place, a mixture of their sides may leave a gap.
    assert proven >= 0.6 * COUNT


def test_waves_and_sigmoids():
    rng = random.Random(f"waves {SEED}")
    for _ in range(COUNT):

        def call(inner):
            name = rng.choice(list(SMOOTH))
            text = f"{name}({rng.uniform(-3, 3):.1f}*{inner} + {rng.random():.2f})"
            return f"(1/(1 + {text}**2))" if name == "tan" else text

        objective = f"{call('x')} - {call(call('x'))} + {call('x')}*{call('x*x')} + x/20"
        model = f"min {objective.replace('**', '^')}; -5 <= x <= 5"
        value = eval(f"lambda x: {objective}", dict(SMOOTH))
        result = result_of(model)
        assert result["status"] == "optimal", model
        assert result["bound"] <= min(value(k / 1000) for k in range(-5000, 5001)), model
        assert result["objective"] == pytest.approx(value(result["solution"]["x"]), abs=1e-9), model


@pytest.mark.parametrize(
    ("model", "best"),
    [
        ("min floor(x/3); 3 <= x <= 10", 1),
        ("max floor(x/3); 0 <= x <= 3", 1),
        ("max ceil(0.1*x*10); 0 <= x <= 3", 3),
        ("max ceil(sqrt(x)); 0 <= x <= 9", 3),
        ("min floor(log10(x)); 100 <= x <= 1e5", 2),
        ("min floor((x + y)/3); 2x + 2y >= 12; 0 <= x <= 10; 0 <= y <= 10", 2),
        ("max floor(3x) - 4x; 0.1 <= x <= 1", -1 / 3),
        ("max x - floor(x); 0 <= x <= 10", 1),
        ("min x; ceil(x) >= 3", 2),
        ("min (x - 1)^2 + 2*sign(x); x >= 0", 1),
        ("min (x - 1)^2 + 2*sign(x)", -1),
        ("min 5*ceil(x/24) + 7*ceil(y/24); x + y == 72; 0 <= x <= 50; y >= 0", 17),
        ("min sign(x - 1e-12) - 1e12*x/4; 0 <= x <= 2e-12", -1.25),
        ("min sign(x - 1000) + (x - 1000.0001)^2; 0 <= x <= 2000", -1 + 1e-8),
        ("min sin(x)", -1),
        ("min sin(x) + sin(10x/3)", -1.98869975853),
        ("min (2cos(a) + cos(a + b) - 4)^2 + (2sin(a) + sin(a + b) - 3)^2", 4),
        ("min sin(x); 1e9 <= x <= 1e13", -1),
        ("min sin(x)/x", -0.21723362821),
        ("max x; tan(x) == 2; 0 <= x <= 100", math.atan(2) + 31 * math.pi),
        ("min 2/sin(t) + 3/cos(t); 0 <= t <= pi()/2", (2 ** (2 / 3) + 3 ** (2 / 3)) ** 1.5),
        (f"min tan(t) - 2t; 0 <= t <= {math.pi / 2}", 1 - math.pi / 2),
    ],
)
def test_known_optima(model, best):
    result = result_of(model)
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(best, rel=2e-6)
    assert (result["bound"] - best) * (1 if model.startswith("min") else -1) <= 1e-11


@pytest.mark.parametrize(
    ("model", "best"),
    [
        ("min floor(x); x + y >= 3; -1 <= y <= 0; 0 <= x <= 10", 3),
        ("min floor(x); x + y >= 1000003; 0 <= y <= 1000000; 0 <= x <= 10", 3),
        ("min floor(x) + floor(y); x + y >= 3; 0 <= x <= 10; 0 <= y <= 10", 2),
        ("min sign(x); x >= z; z + w >= 1; w <= 1; -1 <= x <= 1", 0),
    ],
)
def test_a_tolerated_miss_buys_no_step(model, best):
    result = result_of(model)
    assert result["objective"] == best and result["bound"] <= best


@pytest.mark.parametrize(
    ("model", "attained"),
    [
        ("min floor(x); 2.9999999999999996 <= x <= 5", 2),
        ("min -ceil(x); 0 <= x <= 3.0000000000000004", -4),
        ("min -sign(x - 0.3); 0 <= x <= 0.30000000000000004", -1),
        ("min floor(x + y); x + y >= 2.9999999999999996; 0 <= x <= 5; 0 <= y <= 5", 2),
        ("min sign(floor(x) - 3); 2.9999999999999996 <= x <= 5", -1),
        ("min x; floor(x) <= 2; 2.9999999999999996 <= x <= 5", 3),
    ],
)
def test_a_bound_just_short_of_a_jump_keeps_its_step(model, attained):
    result = result_of(model)
    assert result["status"] != "infeasible" and result["bound"] <= attained


def test_no_bound_is_claimed_across_a_pole_of_tan():
    result = result_of("min tan(x); 0 <= x <= 3")
    assert result["status"] == "denominator_zero" and result["bound"] is None
    assert result_of("min tan(pi()*x); x == 0.5")["status"] == "infeasible"


def test_a_value_that_is_only_approached_draws_a_warning():
    assert codes(result_of("max x - floor(x); 0 <= x <= 10")) == ["limit_not_attained"]
    assert codes(result_of("min x; ceil(x) >= 3")) == ["limit_not_attained"]
    assert codes(result_of("min floor(x/3); 3 <= x <= 10")) == []
    assert codes(result_of("min x; floor(x) >= 3")) == []
