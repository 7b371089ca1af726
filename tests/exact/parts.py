"""Parts from which models are drawn."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from random import Random

from exact.model import Point, Row, typed, value_of


def tenths(rng: Random, limit: int = 30) -> Fraction:
    return Fraction(rng.choice([-1, 1]) * rng.randint(1, limit), rng.choice([10, 10, 100]))


def polynomial(rng: Random, monomials: Sequence[str], count: int) -> str:
    return " + ".join(f"{typed(tenths(rng))}*{m}" for m in rng.sample(monomials, count))


def multiplied_out(weight: Fraction | int, **form: Fraction | int) -> str:
    """weight * (the sum of each coefficient times its name)^2; the name `one` is the number 1."""
    terms: dict[str, Fraction] = defaultdict(Fraction)
    for (a, p), (b, q) in itertools.product(form.items(), repeat=2):
        terms["*".join(sorted(n for n in (a, b) if n != "one")) or "1"] += weight * p * q
    return " + ".join(f"{typed(c)}*{m}" for m, c in terms.items() if c)


def bounds(**ends: Sequence[Fraction | int]) -> list[Row]:
    rows = [(name, ">=", typed(values[0])) for name, values in ends.items()]
    return rows + [(name, "<=", typed(values[-1])) for name, values in ends.items()]


def grid(**ranges: range) -> tuple[list[Row], list[dict[str, Fraction]]]:
    """The bounds as rows, and every whole point within them."""
    values = itertools.product(*ranges.values())
    return bounds(**ranges), [dict(zip(ranges, map(Fraction, v), strict=True)) for v in values]


def around(rng: Random, centre: int) -> range:
    return range(centre - rng.randint(0, 3), centre + rng.randint(1, 3))


def defined_value(text: str, point: Point) -> Fraction:
    value = value_of(text, point)
    assert value is not None
    return value


def tight(rng: Random, left: str, point: Point) -> Row:
    return left, rng.choice(["<=", ">=", "=="]), typed(defined_value(left, point))


def vertices(rows: list[Row], **held: Fraction) -> Iterator[Point]:
    """Where any two of the rows meet, which are linear in x and y once the others are held."""
    lines = []
    for left, _, right in rows:
        at_zero, at_x, at_y = (
            defined_value(f"{left} - ({right})", held | {"x": Fraction(x), "y": Fraction(y)})
            for x, y in [(0, 0), (1, 0), (0, 1)]
        )
        lines.append((at_x - at_zero, at_y - at_zero, -at_zero))
    for (a, b, e), (c, d, f) in itertools.combinations(lines, 2):
        if determinant := a * d - b * c:
            yield held | {"x": (e * d - b * f) / determinant, "y": (a * f - e * c) / determinant}
