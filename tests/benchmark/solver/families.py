"""Seeded problems. A name is a family and its sizes, such as linear-5-50-200."""

import math
from collections.abc import Callable
from random import Random

from .problem import Affine, Problem, Quadratic, Row

Span = tuple[float, float]
ZERO: Span = (0, 0)
UNIT: Span = (0, 1)


def draw(random: Random, span: Span) -> float:
    return round(random.uniform(*span), 6)


def form(random: Random, n: int, slopes: Span, constant: Span = ZERO) -> Affine:
    return Affine({j: draw(random, slopes) for j in range(n)}, draw(random, constant))


def squares(*roots: Affine) -> list[tuple[Affine, Affine]]:
    return [(root, root) for root in roots]


def factored(random: Random, p: int, m: int, n: int, rank: int) -> Problem:
    """Zhang and Gao's Example 6, with x >= 0."""

    def function() -> Quadratic:
        products = [(form(random, n, UNIT), form(random, n, UNIT)) for _ in range(rank)]
        return Quadratic(form(random, n, UNIT, UNIT), products)

    rows = [Row(form(random, n, UNIT), draw(random, UNIT)) for _ in range(m)]
    return Problem(n, 0, math.inf, [(function(), function()) for _ in range(p)], rows)


def linear(random: Random, p: int, m: int, n: int) -> Problem:
    rows = [Row(form(random, n, (0, 10)), 10) for _ in range(m)]
    tops = [Quadratic(form(random, n, (-10, 10), UNIT)) for _ in range(p)]
    ratios = [(top, Quadratic(form(random, n, (0, 10), (1, 10)))) for top in tops]
    return Problem(n, 0, math.inf, ratios, rows)


def indefinite(random: Random, p: int, n: int) -> Problem:
    ratios = []
    for _ in range(p):
        pairs = [(j, k) for j in range(n) for k in range(j, n)]
        entries = [(Affine({j: draw(random, (-1.5, 1.5))}), Affine({k: 1})) for j, k in pairs]
        roots = [form(random, n, (-(n**-0.5), n**-0.5)) for _ in range(n)]
        top = Quadratic(form(random, n, (-1, 1), (-1, 1)), entries)
        tilt = form(random, n, (-0.5 / n, 0.5 / n), (1, 2))
        ratios.append((top, Quadratic(tilt, squares(*roots))))
    rows = [Row(form(random, n, (-1, 1)), draw(random, (0.5, 2))) for _ in range(n)]
    return Problem(n, -1, 1, ratios, rows)


def wells(random: Random, p: int, n: int) -> Problem:
    ratios = []
    for _ in range(p):
        offsets = [Affine({j: 1}, -draw(random, (0, 10))) for j in range(n)]
        width = Affine(constant=draw(random, (0.1, 0.7)))
        ratios.append((Quadratic(Affine(constant=-1)), Quadratic(width, squares(*offsets))))
    return Problem(n, 0, 10, ratios)


def direction(random: Random, *across: list[float]) -> list[float]:
    """A random unit vector at right angles to the given ones."""
    vector = [random.gauss(0, 1) for _ in range(3)]
    for axis in across:
        along = sum(v * a for v, a in zip(vector, axis, strict=True))
        vector = [v - along * a for v, a in zip(vector, axis, strict=True)]
    return [v / math.hypot(*vector) for v in vector]


def triangulation(random: Random, views: int) -> Problem:
    point = [draw(random, (-1, 1)) for _ in range(3)]
    ratios = []
    for view in range(views):
        forward = direction(random)
        right = direction(random, forward)
        depth = Affine(dict(enumerate(forward)), draw(random, (4, 8)))
        noise = 0.3 if view % 10 == 9 else 0.01
        errors = []
        for axis in (right, direction(random, forward, right)):
            pixel = Affine(dict(enumerate(axis))).at(point) / depth.at(point)
            pixel += draw(random, (-noise, noise))
            slopes = {j: 10 * (axis[j] - pixel * forward[j]) for j in range(3)}
            errors.append(Affine(slopes, -10 * pixel * depth.constant))
        ratios.append((Quadratic(products=squares(*errors)), Quadratic(products=squares(depth))))
    return Problem(3, -2, 2, ratios)


def portfolio(random: Random, p: int, n: int) -> Problem:
    ratios = []
    for _ in range(p):
        factors = [form(random, n, span) for span in ((0.3, 1.5), (-0.7, 0.7), (-0.7, 0.7))]
        specific = [Affine({j: draw(random, (0.45, 1.4))}) for j in range(n)]
        loss = Quadratic(form(random, n, (-1.5 / p, 0.5 / p)))
        ratios.append((loss, Quadratic(products=squares(*factors, *specific))))
    return Problem(n, 0, 0.25, ratios, [Row(form(random, n, (1, 1)), 1, equation=True)])


def assortment(random: Random, p: int, n: int) -> Problem:
    prices = form(random, n, (1, 3)).terms
    ratios = []
    for _ in range(p):
        appeal = {j: draw(random, UNIT) ** 3 for j in range(n)}
        lost_revenue = Affine({j: -prices[j] * appeal[j] / p for j in range(n)})
        ratios.append((Quadratic(lost_revenue), Quadratic(Affine(appeal, draw(random, (1, 5))))))
    return Problem(n, 0, 1, ratios, [Row(form(random, n, (1, 1)), n // 5)], binary=True)


FAMILIES: list[Callable[..., Problem]] = [
    factored,
    linear,
    indefinite,
    wells,
    triangulation,
    portfolio,
    assortment,
]


def generate(name: str, seed: int) -> Problem:
    family, *sizes = name.split("-")
    make = next(make for make in FAMILIES if make.__name__ == family)
    return make(Random(f"{name} {seed}"), *map(int, sizes))
