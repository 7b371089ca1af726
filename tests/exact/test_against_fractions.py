"""Seeded models, each solved in every disguise, with every claim checked in exact arithmetic.
EXACT_MODELS sets how many of each kind are tried, and EXACT_SEED which."""

import itertools
import json
import os
import re
from fractions import Fraction
from random import Random

import pytest

from exact.disguises import DISGUISES, plain
from exact.kinds import KINDS
from exact.model import miss_of, value_of
from support.command import solve

USUAL_COUNT, USUAL_SEED = 20, "1"
COUNT = int(os.environ.get("EXACT_MODELS", USUAL_COUNT))
SEED = os.environ.get("EXACT_SEED", USUAL_SEED)
NODE_LIMIT = 10000  # five times what any case that is not listed needs
TWO_ULPS = Fraction(1, 2**51)
TOLERANCE, REL_GAP = Fraction("1e-8"), Fraction("1e-6")

# By kind: the cases of the usual run that may end with neither `optimal` nor `infeasible`.
UNFINISHED = {
    "cancelling": (
        "1:switched 1:several 2:switched 4:switched 4:several 5:switched 5:several 6:switched "
        "7:switched 7:several 8:switched 8:several 11:switched 12:switched 13:switched "
        "13:several 14:switched 15:switched 16:switched 17:switched 17:several 18:switched "
        "18:several"
    ),
    "near_pole": (
        "0:shifted 0:several 1:shifted 1:several 2:shifted 2:several 3:shifted 4:shifted "
        "4:several 5:shifted 5:several 6:shifted 6:several 7:shifted 8:shifted 8:several "
        "9:shifted 10:shifted 10:several 11:shifted 11:several 12:shifted 12:several 13:shifted "
        "14:shifted 15:shifted 15:several 16:shifted 16:several 17:shifted 18:shifted "
        "19:shifted 19:several"
    ),
    "open_regions": (
        "5:shifted 7:switched 7:shifted 11:switched 11:shifted 11:several 13:switched "
        "13:shifted 13:several"
    ),
    "no_whole_point": ("0:scaled 3:scaled 9:several 13:several"),
    "fixed_charges": ("4:several 10:scaled 14:several 18:scaled"),
    "cones": (
        "0:several 0:shifted 0:switched 1:shifted 1:switched 2:shifted 2:switched 3:several "
        "3:shifted 3:switched 4:shifted 4:switched 5:shifted 5:switched 6:several 6:shifted "
        "7:several 7:shifted 7:switched 8:several 8:shifted 8:switched 9:shifted 9:switched "
        "10:several 10:shifted 10:switched 11:several 11:shifted 11:switched 12:several "
        "12:shifted 12:switched 13:several 13:shifted 13:switched 14:several 14:shifted "
        "14:switched 15:several 15:shifted 15:switched 16:several 16:shifted 16:switched "
        "17:several 17:shifted 17:switched 18:several 18:shifted 18:switched 19:several "
        "19:shifted 19:switched"
    ),
}


def readings(model, solution):
    """The solution as printed, and then the corners of what its doubles may stand for."""
    yield solution
    factors = (1 - TWO_ULPS, 1 + TWO_ULPS)
    choices = [
        [value] if name in model.integers else [value * factor for factor in factors]
        for name, value in solution.items()
    ]
    for values in itertools.product(*choices):
        yield dict(zip(solution, values, strict=True))


def holds(model, row, solution):
    """Large terms are allowed two units in their last place."""
    sizes = {name: abs(value) for name, value in solution.items()}
    is_polynomial = not re.search(r"[a-z]{2}|\^\(?[a-z(]", row[0])
    terms = is_polynomial and value_of(f"{row[0]} + {row[2]}".replace("-", "+"), sizes)
    tolerance = max(TOLERANCE, TWO_ULPS * (terms or 0))
    misses = (miss_of(row, point) for point in readings(model, solution))
    return any(miss is not None and miss <= tolerance for miss in misses)


def false_claims_about_point(model, solution, objective):
    if any(solution[name].denominator != 1 for name in model.integers):
        yield "an integer is not whole"
    for row in model.rows:
        if not holds(model, row, solution):
            yield f"the solution breaks {' '.join(row)}"
    values = [value_of(model.objective, point) for point in readings(model, solution)]
    values = [value for value in values if value is not None]
    slack = max(abs(objective), model.unit) / 10**9
    if not values or not min(values) - slack <= objective <= max(values) + slack:
        yield "the objective is not the solution's"
    if model.best is None:
        yield "it has a solution, but misses by far more than the tolerance"
    elif objective < model.best - max(abs(model.best), model.unit) / 1000:
        yield "the tolerance has carried the solution far below the best value"


def false_claims(model, result):
    sign = -1 if model.as_maximum else 1
    objective, bound = (result[key] and sign * result[key] for key in ("objective", "bound"))
    if model.best is not None and result["status"] == "infeasible":
        yield "it is feasible"
    if "no limit" in result["message"]:
        yield "the objective has a limit"
    if None not in (bound, model.best) and bound > model.best + TWO_ULPS * abs(model.best):
        yield "the bound cuts off the best point"
    if result["solution"] is not None:
        yield from false_claims_about_point(model, result["solution"], objective)
    if None not in (bound, objective):
        rounding = 2 * TWO_ULPS * max(abs(objective), abs(bound))
        if result["gap"] < 0 or abs(objective - bound - result["gap"]) > rounding:
            yield "the gap is not the distance from the objective to the bound"
    if result["status"] == "optimal":
        is_zero = abs(objective) <= REL_GAP * model.unit
        if result["gap"] > REL_GAP * (model.unit if is_zero else abs(objective)):
            yield "the gap is not within the tolerance"


@pytest.mark.parametrize("kind", KINDS, ids=lambda kind: kind.__name__)
def test_answers_agree_with_exact_arithmetic(ratiod, kind):
    listed = UNFINISHED.get(kind.__name__, "").split()
    false, unfinished = [], {}
    for number in range(COUNT):
        drawn = kind(Random(f"{SEED} {kind.__name__} {number}"))
        for disguise in DISGUISES:
            case = f"{number}:{disguise.__name__}"
            model = disguise(drawn, Random(f"{SEED} {kind.__name__} {case}"))
            run = solve("--json", "--threads=1", f"--node-limit={NODE_LIMIT}", "-", text=str(model))
            story = f"{case}, whose least value is {model.best}:\n{model}\n{run.stdout}{run.stderr}"
            assert run.stdout, story
            result = json.loads(run.stdout, parse_float=Fraction, parse_int=Fraction)
            if claims := list(false_claims(model, result)):
                false.append(f"False, as {' and '.join(claims)}, in {story}")
            must_finish = disguise is plain or (SEED == USUAL_SEED and number < USUAL_COUNT)
            if must_finish and result["status"] not in ("optimal", "infeasible"):
                unfinished[case] = story
    if false:
        pytest.fail(f"{len(false)} false answers. The shortest:\n{min(false, key=len)}", False)
    if new := [case for case in unfinished if case not in listed]:
        pytest.fail(
            f"Newly unfinished: {new}. The first is {unfinished[new[0]]}\n"
            f'If that is a price worth paying, list "{kind.__name__}": "{" ".join(listed + new)}"',
            False,
        )
