"""Seeded problems. A name is a family and its sizes, such as linear-5-50-200."""

import math
from collections.abc import Callable
from random import Random

from .problem import Affine, Formula, Problem, Quadratic, Row

Span = tuple[float, float]
ZERO: Span = (0, 0)
UNIT: Span = (0, 1)
ONE = Quadratic(Affine(constant=1))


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


def variance(random: Random, n: int) -> Quadratic:
    factors = [form(random, n, span) for span in ((0.3, 1.5), (-0.7, 0.7), (-0.7, 0.7))]
    specific = [Affine({j: draw(random, (0.45, 1.4))}) for j in range(n)]
    return Quadratic(products=squares(*factors, *specific))


def total(variables: range, value: float, equation: bool = True) -> Row:
    return Row(Affine(dict.fromkeys(variables, 1.0)), value, equation)


def portfolio(random: Random, p: int, n: int) -> Problem:
    ratios = []
    for _ in range(p):
        risk = variance(random, n)
        ratios.append((Quadratic(form(random, n, (-1.5 / p, 0.5 / p))), risk))
    return Problem(n, 0, 0.25, ratios, [total(range(n), 1)])


def assortment(random: Random, p: int, n: int) -> Problem:
    prices = form(random, n, (1, 3)).terms
    ratios = []
    for _ in range(p):
        appeal = {j: draw(random, UNIT) ** 3 for j in range(n)}
        lost_revenue = Affine({j: -prices[j] * appeal[j] / p for j in range(n)})
        ratios.append((Quadratic(lost_revenue), Quadratic(Affine(appeal, draw(random, (1, 5))))))
    return Problem(n, 0, 1, ratios, [total(range(n), n // 5, equation=False)], binaries=n)


def location(random: Random, p: int, n: int, chosen: int) -> Problem:
    def place() -> tuple[float, float]:
        return draw(random, (0, 10)), draw(random, (0, 10))

    sites, rivals, ratios = [place() for _ in range(n)], [place() for _ in range(4)], []
    for home in (place() for _ in range(p)):
        elsewhere = sum(math.exp(-math.dist(home, rival)) for rival in rivals)
        appeal = {j: math.exp(-math.dist(home, site)) / elsewhere for j, site in enumerate(sites)}
        demand = draw(random, (0.5, 2))
        captured = Affine({j: -demand * a for j, a in appeal.items()})
        ratios.append((Quadratic(captured), Quadratic(Affine(appeal, 1))))
    return Problem(n, 0, 1, ratios, [total(range(n), chosen)], binaries=n)


def boxqp(random: Random, n: int, percent: int) -> Problem:
    pairs = [(j, k) for j in range(n) for k in range(j, n) if random.random() < percent / 100]
    entries = [(Affine({j: draw(random, (-50, 50))}), Affine({k: 1})) for j, k in pairs]
    return Problem(n, 0, 1, [(Quadratic(form(random, n, (-25, 25)), entries), ONE)])


def cardinality(random: Random, assets: int, held: int) -> Problem:
    """Each asset's switch, and then each one's weight."""

    def on_weights(f: Affine) -> Affine:
        return Affine({assets + j: a for j, a in f.terms.items()})

    risk = squares(*(on_weights(root) for root, _ in variance(random, assets).products))
    objective = Quadratic(on_weights(form(random, assets, (-0.3, 0.1))), risk)
    rows = [Row(Affine({assets + j: 1, j: -1}), 0) for j in range(assets)]
    rows += [total(range(assets), held, equation=False), total(range(assets, 2 * assets), 1)]
    return Problem(2 * assets, 0, 1, [(objective, ONE)], rows, binaries=assets)


def sharpe(random: Random, p: int, n: int) -> Problem:
    plain = portfolio(random, p, n)
    terms = [Formula("/", loss, Formula("sqrt", risk)) for loss, risk in plain.ratios]
    return Problem(n, 0, 0.25, [], plain.rows, formula=Formula("+", *terms))


def radio_links(random: Random, n: int) -> list[tuple[float, Affine]]:
    """Each link's gain on its own power, and the noise and interference that it hears."""
    links = []
    for i in range(n):
        others = {j: draw(random, (0, 50 / n)) for j in range(n) if j != i}
        links.append((draw(random, (10, 200)), Affine(others, 1)))
    return links


def rates(random: Random, n: int) -> Problem:
    terms = [
        Formula("log", Formula("+", ONE.linear, Formula("/", Affine({i: gain}), noise)))
        for i, (gain, noise) in enumerate(radio_links(random, n))
    ]
    return Problem(n, 0, 1, [], formula=Formula("*", Affine(constant=-1), Formula("+", *terms)))


def fairness(random: Random, n: int) -> Problem:
    links = enumerate(radio_links(random, n))
    losses = [Formula("/", Affine({i: -gain}), noise) for i, (gain, noise) in links]
    return Problem(n, 0, 1, [], formula=Formula("max", *losses))


def downside(random: Random, months: int, n: int) -> Problem:
    drift, losses = form(random, n, (0.002, 0.012)).terms, []
    for market in (draw(random, (-0.05, 0.05)) for _ in range(months)):
        losses.append(
            Affine({j: draw(random, (-0.07, 0.07)) - market - drift[j] for j in range(n)})
        )
    net_loss = Affine({j: sum(loss.terms[j] for loss in losses) for j in range(n)})
    shortfall = Formula("+", *(Formula("max", loss, Affine()) for loss in losses))
    return Problem(n, 0, 1, [], [total(range(n), 1)], formula=Formula("/", net_loss, shortfall))


def least_squares(
    random: Random,
    points: int,
    curve: Callable[[float], Formula],
    planted: list[float],
    upper: float,
) -> Problem:
    squared = []
    for time in (round(10 * (i + 1) / points, 6) for i in range(points)):
        measured = round(curve(time).at(planted) + random.gauss(0, 0.1), 6)
        miss = Formula("+", curve(time), Affine(constant=-measured))
        squared.append(Formula("^", miss, Affine(constant=2)))
    return Problem(len(planted), 0, upper, [], formula=Formula("+", *squared))


def decays(random: Random, points: int) -> Problem:
    """Two exponentials, which can be swapped."""

    def curve(time: float) -> Formula:
        fading = {j: Formula("exp", Affine({j + 1: -time})) for j in (0, 2)}
        return Formula("+", *(Formula("*", Affine({j: 1}), fading[j]) for j in fading))

    planted = [draw(random, span) for span in ((5, 9), (1.5, 3), (2, 4), (0.1, 0.3))]
    return least_squares(random, points, curve, planted, 100)


def logistic(random: Random, points: int) -> Problem:
    """Only the parameters' signs are given."""

    def curve(time: float) -> Formula:
        odds = Formula("exp", Affine({1: 1, 2: -time}))
        return Formula("/", Affine({0: 1}), Formula("+", ONE.linear, odds))

    planted = [draw(random, span) for span in ((5, 9), (4, 6), (0.8, 1.4))]
    return least_squares(random, points, curve, planted, math.inf)


FAMILIES: list[Callable[..., Problem]] = [
    factored,
    linear,
    indefinite,
    wells,
    triangulation,
    portfolio,
    assortment,
    location,
    boxqp,
    cardinality,
    sharpe,
    rates,
    fairness,
    downside,
    decays,
    logistic,
]


def generate(name: str, seed: int) -> Problem:
    family, *sizes = name.split("-")
    make = next(make for make in FAMILIES if make.__name__ == family)
    return make(Random(f"{name} {seed}"), *map(int, sizes))
