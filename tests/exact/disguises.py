"""Other ways of writing a model, each with a best value that follows from the model's own."""

import re
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from random import Random

from exact.model import Model, typed
from exact.parts import bounds, tenths

MIRRORED = {"<=": ">=", ">=": "<=", "==": "=="}


def substituted(model: Model, name: str, factor: Fraction, offset: Fraction) -> Model:
    """With factor * name + offset in place of the name."""
    new = name if factor == 1 else f"{typed(factor)}*{name}"
    new += f" + {typed(offset)}" if offset else ""

    def rewritten(text: str) -> str:
        return re.sub(rf"\b{name}\b", f"({new})", text)

    return replace(
        model,
        objective=rewritten(model.objective),
        rows=[(rewritten(left), sign, rewritten(right)) for left, sign, right in model.rows],
        points=[{**point, name: (point[name] - offset) / factor} for point in model.points],
    )


def plain(model: Model, _: Random) -> Model:
    return model


def shifted(model: Model, rng: Random) -> Model:
    for name in model.names():
        offset = tenths(rng) * rng.choice([1, 10, 100])
        offset = (
            Fraction(round(10 * offset)) if name in model.integers + model.stay_whole else offset
        )
        model = substituted(model, name, Fraction(1), offset)
    return model


def scaled(model: Model, rng: Random) -> Model:
    """Other units for the continuous variables, the rows and the objective."""
    for name in model.names():
        if name not in model.integers + model.stay_whole:
            factor = Fraction(rng.choice(["0.001", "0.1", "0.3", "7", "1000"]))
            model = substituted(model, name, factor, Fraction(0))
    rows = []
    for left, relation, right in model.rows:
        times = rng.choice(["*0.01", "*0.7", "/3", "*1", "*100"])
        rows.append((f"({left}){times}", relation, f"({right}){times}"))
    factor = Fraction(rng.choice(["0.000001", "0.3", "1000000"]))
    return replace(
        model,
        objective=f"{typed(factor)}*({model.objective})",
        rows=rows,
        unit=model.unit * factor,
        best=model.best and model.best * factor,
    )


def negated(model: Model, rng: Random) -> Model:
    model = substituted(model, rng.choice(model.names()), Fraction(-1), Fraction(0))
    rows = [(f"-({left})", MIRRORED[sign], f"-({right})") for left, sign, right in model.rows]
    return replace(model, rows=rows, as_maximum=True)


def switched(model: Model, rng: Random) -> Model:
    """A binary s would release some rows by a large M, but an amount t needs it to be 1."""
    rows = [*bounds(s=(0, 1)), ("t", ">=", "5"), ("t", "<=", "10*s")]
    for left, relation, right in model.rows:
        if relation != "==" and rng.random() < 0.5:
            release = f"{'-' if relation == '<=' else '+'} {10 ** rng.randint(2, 6)}*(1 - s)"
            left = f"{left} {release}"
        rows.append((left, relation, right))
    points = [{**point, "s": Fraction(1), "t": Fraction(5)} for point in model.points]
    return replace(model, rows=rows, integers=model.integers + "s", points=list(points))


def started(model: Model, rng: Random) -> Model:
    """At a feasible point, one that is nearly so, or any."""
    point = rng.choice(model.points or [dict.fromkeys(model.names(), Fraction(0))])
    miss = Fraction(rng.choice(["0", "0", "1e-9", "1"]))
    return replace(model, start={name: point[name] + miss * tenths(rng) for name in model.names()})


def through_lets(model: Model, _: Random) -> Model:
    return replace(model, through_lets=True)


SINGLE: list[Callable[[Model, Random], Model]]
SINGLE = [switched, shifted, scaled, negated, through_lets, started]


def several(model: Model, rng: Random) -> Model:
    for disguise in SINGLE:
        model = disguise(model, rng) if rng.random() < 0.6 else model
    return model


DISGUISES = [plain, *SINGLE, several]
