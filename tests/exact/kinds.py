"""Kinds of seeded models whose best values are known, aimed at rounding, edges, poles and open
regions."""

from dataclasses import replace
from fractions import Fraction
from random import Random

from exact.model import Model, Row, best_among, typed
from exact.parts import (
    around,
    bounds,
    defined_value,
    grid,
    multiplied_out,
    polynomial,
    tenths,
    tight,
    vertices,
)

MONOMIALS = ["x", "y", "z", "x*y", "y*z", "x^2", "z^2"]


def decimals(rng: Random) -> Model:
    """Decimal rows that pass exactly through whole points, far from zero."""
    rows, points = grid(**{n: around(rng, rng.choice([0, 7, 300, 4000])) for n in "xyz"})
    chosen = rng.choice(points)
    for _ in range(rng.randint(1, 2)):
        monomials = rng.choice([MONOMIALS, MONOMIALS[:3]])
        rows.append(tight(rng, polynomial(rng, monomials, rng.randint(2, 3)), chosen))
    return best_among(points, polynomial(rng, MONOMIALS[:3], 3), rows, "xyz")


def tangent(rng: Random) -> Model:
    """A square, multiplied out, is at most zero."""
    rows, points = grid(x=around(rng, rng.randint(-50, 50)), y=around(rng, rng.randint(-50, 50)))
    on, slope = rng.choice(points), rng.randint(-2, 2)
    square = multiplied_out(abs(tenths(rng)), x=1, y=slope, one=-on["x"] - slope * on["y"])
    rows.append((square, "<=", "0"))
    return best_among(points, polynomial(rng, ["x", "y", "x*y"], 2), rows, "xy")


def cancelling(rng: Random) -> Model:
    """Continuous variables that equations tie to a large multiple of an integer."""
    big = rng.randint(1, 9) * 10 ** rng.randint(4, 9)
    rows, points = grid(z=around(rng, 1))
    points = [p | {"x": big * p["z"], "y": big * p["z"] + 1} for p in points]
    rows += [("x", "==", f"{big}*z"), ("y - x", "==", "1")]
    objective = f"y^2 - x^2 - {2 * big}*z + {polynomial(rng, ['z', 'z^2'], 2)}"
    return replace(best_among(points, objective, rows, "z"), stay_whole="xy")


def whole_poles(rng: Random) -> Model:
    """Denominators that are zero at some whole points, which are then not feasible."""
    rows, points = grid(**{n: around(rng, 0) for n in "xyz"})

    def ratio() -> str:
        below = rng.choice(["x", "x + y", "x - z", "0.1*x + 0.2*y - 0.3", "x*y - 1", "x^2 + z^2"])
        return f"({polynomial(rng, MONOMIALS, 2)})/({below})"

    rows.append((ratio(), rng.choice(["<=", ">="]), typed(tenths(rng))))
    return best_among(points, f"{ratio()} + {ratio()} + 0.1*(x + y + z)", rows, "xyz")


def kinks(rng: Random) -> Model:
    """Mirrored kinks, and a continuous variable that a curved equation defines."""
    rows, points = grid(x=around(rng, 0), y=around(rng, 1))
    line, curve = polynomial(rng, ["x", "y", "1"], 3), polynomial(rng, ["x*y", "x^2", "y"], 2)
    rows += [("z", "==", curve), ("z", rng.choice(["<=", ">="]), typed(tenths(rng)))]
    points = [p | {"z": defined_value(curve, p)} for p in points]
    top = rng.choice([f"max({line}, 0)", f"min({line}, 0)", f"min(-({line}), 0)"])
    objective = f"{typed(tenths(rng))}*{top}/(1 + max(-({line}), 0)) + {polynomial(rng, 'xyz', 3)}"
    return best_among(points, objective, rows, "xy")


def switches(rng: Random) -> Model:
    """Big-M rows: each switch lets a whole amount be made."""
    rows, points = grid(a=range(2), b=range(2), x=range(4), y=range(4))
    big = 10 ** rng.randint(1, 7)
    rows += [("x", "<=", f"{big}*a"), (f"y + {big}*b", "<=", str(big + rng.randint(0, 2)))]
    rows.append(tight(rng, polynomial(rng, "abxy", 4), rng.choice(points)))
    return best_among(points, polynomial(rng, ["a", "b", "x", "y", "x*y"], 5), rows, "abxy")


def small_units(rng: Random) -> Model:
    """An objective of order 1e-7 or less."""
    unit = Fraction(1, 10 ** rng.randint(7, 13))
    rows, points = grid(x=around(rng, 0), y=around(rng, 2))
    inner = f"(20 + {polynomial(rng, ['x', 'y', 'x*y'], 3)})/(1 + x^2)"
    return best_among(points, f"{typed(unit)}*{inner}", rows, "xy", unit)


def queues(rng: Random) -> Model:
    """Two queues under a budget. Spare capacity goes by the roots of the arrival rates."""
    a, b, share = (abs(tenths(rng)) for _ in range(3))
    best = {"x": a * a + share * a, "y": b * b + share * b}
    rows = [("x", ">=", typed(a * a)), ("y", ">=", typed(b * b))]
    rows.append(("x + y", "<=", typed(best["x"] + best["y"])))
    terms = [f"{typed(rate)}/({n} - {typed(rate)})" for n, rate in (("x", a * a), ("y", b * b))]
    return best_among([best], " + ".join(terms), rows)


def near_pole(rng: Random) -> Model:
    """A denominator that is a square plus a little, multiplied out, with no bounds."""
    p, q, slope = tenths(rng), tenths(rng), tenths(rng)
    little = typed(Fraction(1, 10 ** rng.randint(1, 4)))
    below = f"{multiplied_out(1, x=1, y=slope, one=-p - slope * q)} + {little}"
    objective = f"(x - {typed(p)})^2 + (y - {typed(q)})^2 - 1/({below})"
    return best_among([{"x": p, "y": q}], objective, [])


def open_regions(rng: Random) -> Model:
    """No upper bounds, and a best point by the inequality of the means or a completed square."""
    a, p, q = abs(tenths(rng)), rng.randint(1, 40), rng.randint(1, 40)
    square = typed(a * p * p)
    objective, rows, x, y = rng.choice(
        [
            (f"{typed(a)}*x/y + {square}*y/x", [("x", ">=", "0"), ("y", ">=", "0")], p, 1),
            (f"{typed(a)}*x + {square}/x + (y - {q})^2/x", [("x", ">=", "0")], p, q),
            (f"-{typed(a)}*x/(x^2 + (y - {q})^2 + {p * p})", [], p, q),
            (f"x^4 - {2 * p * p}*x^2 + (y - {q})^2", [], p, q),
            (f"x^2 - {2 * p}*x/(1 + y)", [("x", ">=", "0"), ("y", ">=", "0")], p, 0),
        ]
    )
    return best_among([{"x": Fraction(x), "y": Fraction(y)}], objective, rows)


def no_whole_point(rng: Random) -> Model:
    """Every term is a multiple of a step, and the side is not."""
    step = rng.randint(2, 5) * Fraction(1, rng.choice([1, 10]))
    left = " + ".join(f"{typed(step * rng.choice([-3, 1, 2, 7]))}*{n}" for n in ("x", "y", "z^2"))
    row = (left, "==", typed(step * rng.randint(0, 9) + step / 2))
    return best_among([], "x + y + z", [row], "xyz")


def polygon(rng: Random) -> list[Row]:
    """Decimal rows through one point, which may be on the box and may be all that is feasible."""
    point = {n: tenths(rng, 400) for n in "xy"}
    rows = bounds(
        **{
            n: (at - rng.randint(0, 2) * abs(tenths(rng)), at + abs(tenths(rng)))
            for n, at in point.items()
        }
    )
    return rows + [tight(rng, polynomial(rng, "xy", 2), point) for _ in range(rng.randint(1, 3))]


def best_at_a_vertex(rng: Random) -> Model:
    """A linear function, a linear ratio or a concave function."""
    rows, line = polygon(rng), polynomial(rng, ["x", "y", "1"], 3)
    other = polynomial(rng, "xy", 2)
    objective = rng.choice(
        [line, f"({line})/(300 + {other})", f"{line} - ({other})^2", f"min({line}, {other})"]
    )
    return best_among(vertices(rows), objective, rows)


def cut_off_polygon(rng: Random) -> Model:
    """A row that touches the polygon, or misses it by a little."""
    rows = polygon(rng)
    corner = {n: Fraction(rows[k][2].strip("()")) for k, n in enumerate("xy")}
    left = f"{typed(abs(tenths(rng)))}*x + {typed(abs(tenths(rng)))}*y"
    side = defined_value(left, corner) - Fraction(rng.choice([0, 0, 1]), 100)
    rows = [*rows[:4], (left, "<=", typed(side))]
    return best_among(vertices(rows), polynomial(rng, "xy", 2), rows)


def fixed_charges(rng: Random) -> Model:
    """Switches with a large M, over amounts whose decimal bounds the switched rows just meet."""
    big, least, need = 10 ** rng.randint(2, 6), abs(tenths(rng, 900)), abs(tenths(rng))
    rows, switches = grid(a=range(2), b=range(2))
    rows += bounds(x=(0, 10), y=(least, least + 6))
    rows += [("x", "<=", "10*a"), (f"y - {big}*(1 - a)", "<=", typed(least))]
    rows += [(f"x + {big}*b", ">=", typed(need)), ("y", "<=", f"{typed(least + need)} + {big}*b")]
    points = [vertex for held in switches for vertex in vertices(rows, **held)]
    return best_among(points, f"{polynomial(rng, 'axy', 3)} + {rng.randint(1, 9)}*b", rows, "ab")


def balances(rng: Random) -> Model:
    """Transport with one equation too many, which doubles do not see as redundant."""
    flow = {n: abs(tenths(rng, 9000)) for n in "wxyz"}
    sums = ["w + x", "y + z", "w + y", "x + z"]
    share = rng.choice(["", "/3", "/7"])
    rows = [(n, ">=", "0") for n in flow]
    rows += [(f"({s}){share}", "==", typed(defined_value(s, flow)) + share) for s in sums]
    steps = [-min(flow["w"], flow["z"]), min(flow["x"], flow["y"])]
    ends = [{n: v + (step if n in "wz" else -step) for n, v in flow.items()} for step in steps]
    return best_among(ends, polynomial(rng, "wxyz", 4), rows)


def edges_of_roots(rng: Random) -> Model:
    """The best point is where a root's argument, whose coefficients doubles round, is zero."""
    edge, step = rng.randint(1, 40), abs(tenths(rng))
    rows, points = grid(x=range(edge - 2, edge + 3))
    inner = rng.choice(
        [
            f"x/{edge} - 1",
            f"{typed(step)}*x - {typed(step * edge)}",
            f"x^2/{edge * edge} - 1",
            f"(x - {edge - 1})/3 - 1/3",
        ]
    )
    root = rng.choice([f"sqrt({inner})", f"pow({inner}, 1.5)", f"sqrt({inner})/(x + 2)"])
    if rng.random() < 0.3 and edge > 2:
        return best_among(points, f"x + {root}", rows)
    return best_among(points, f"x + {root}", rows, "x")


def sides_of_functions(rng: Random) -> Model:
    """A function of a whole number equals its side at the best point."""
    k, step = rng.randint(2, 9), abs(tenths(rng))
    base = Fraction(rng.choice(["2", "3", "10", "1.1", "0.5"]))
    left, right = rng.choice(
        [
            (f"{typed(base)}^x", typed(base**k)),
            ("log(x)", f"log({k})"),
            (f"log10(1000*x/{k})", "3"),
            (f"sqrt({typed(step * step * k)}*x)", typed(step * k)),
            (f"({typed(step)}*x)^3", typed((step * k) ** 3)),
            (f"exp({typed(step)}*x - {typed(step * k)})", "1"),
            (f"{typed(step * k)}/x", typed(step)),
        ]
    )
    rows, points = grid(x=range(1, 12))
    rows.append((left, rng.choice(["<=", ">=", "=="]), right))
    return best_among(points, polynomial(rng, "x", 1), rows, "x")


def switched_entropy(rng: Random) -> Model:
    """x is 0, or from 1 to 5, where x*log(x) rises."""
    rows = bounds(b=(0, 1), x=(0, 5)) + [("x", "<=", "5*b"), ("x", ">=", "b")]
    objective = f"{typed(abs(tenths(rng)))}*(x*log(x)) + {polynomial(rng, 'b', 1)} + 4"
    points = [{"b": Fraction(on), "x": Fraction(on)} for on in range(2)]
    return best_among(points, objective, rows, "b")


def right_triangle(rng: Random) -> tuple[int, int, int]:
    return rng.choice([(3, 4, 5), (4, 3, 5), (5, 12, 13), (15, 8, 17), (7, 24, 25)])


def discs(rng: Random) -> Model:
    """The point of a disc that is farthest in some direction, or nearest to a point outside."""
    (a, b, c), p, q, step = right_triangle(rng), tenths(rng), tenths(rng), abs(tenths(rng))
    best = {"x": p + a * step, "y": q + b * step}
    inside = f"{multiplied_out(1, x=1, one=-p)} + (y - {typed(q)})^2"
    row = (inside, rng.choice(["<=", "=="]), typed((c * step) ** 2))
    distance = f"(x - {typed(best['x'] + a)})^2 + (y - {typed(best['y'] + b)})^2"
    objective = rng.choice([f"-{a}*x - {b}*y", distance, f"sqrt({distance})"])
    return best_among([best], objective, [row])


def cones(rng: Random) -> Model:
    """A cosine over a cone. Just behind the apex, within tolerance, it has the other sign."""
    a, b, _ = right_triangle(rng)
    rows = bounds(x=(-1, 1), y=(-1, 1))
    rows += [(f"{b}*x - {a}*y", ">=", "0"), (f"{b}*x + {a}*y", ">=", "0")]
    objective = rng.choice(["x/sqrt(x^2 + y^2)", "x/(abs(x) + abs(y))"])
    return best_among([{"x": Fraction(a, 100), "y": Fraction(b, 100)}], objective, rows)


def close_fits(rng: Random) -> Model:
    """A line through data whose small errors are orthogonal to every line."""
    x, y, error = tenths(rng), tenths(rng), abs(tenths(rng)) / 10 ** rng.randint(1, 3)
    data = [x + y * t + error * sign for t, sign in enumerate([1, -1, -1, 1])]
    objective = " + ".join(f"({typed(d)} - x - {t}*y)^2" for t, d in enumerate(data))
    rows = rng.choice([[], bounds(x=(-5, 5), y=(-5, y))])
    return best_among([{"x": x, "y": y}], objective, rows, unit=error * error)


KINDS = [decimals, tangent, cancelling, whole_poles, kinks, switches, small_units, queues]
KINDS += [near_pole, open_regions, no_whole_point, best_at_a_vertex, cut_off_polygon]
KINDS += [fixed_charges, balances, edges_of_roots, sides_of_functions, switched_entropy]
KINDS += [discs, cones, close_fits]
