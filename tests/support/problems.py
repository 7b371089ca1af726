"""Problems for tests of the service, which need jobs that are quick or that never end."""

import json
import random
from typing import Any

from support.paths import EXAMPLES

Problem = dict[str, Any]

EXAMPLE1_OPTIMUM = 4.0608191


def example1(**fields: Any) -> Problem:
    """The paper's Example 1, with any top-level fields replaced."""
    problem: Problem = json.loads((EXAMPLES / "example1.json").read_text())
    return problem | fields


def endless(seed: int = 1, variables: int = 25, ratios: int = 30, **options: Any) -> Problem:
    """Dense indefinite ratios over a box: a point comes at once, and a proof never."""
    rng = random.Random(seed)

    def quadratic(scale: float, constant: float) -> Problem:
        def row() -> list[float]:
            return [round(scale * rng.uniform(-1, 1), 4) for _ in range(variables)]

        return {"Q": [row() for _ in range(variables)], "q": row(), "c": constant}

    def denominator() -> Problem:
        part = quadratic(0.1, 0)
        largest = sum(abs(value) for row in [*part["Q"], part["q"]] for value in row)
        return part | {"c": round(largest + 1, 4)}

    return {
        "name": f"endless-{seed}",
        "variables": {"count": variables, "lower": -1, "upper": 1},
        "objective": [
            {"numerator": quadratic(1, 0), "denominator": denominator()} for _ in range(ratios)
        ],
        "options": {"time_limit": 120} | options,
    }


def laborious(seed: int = 1, variables: int = 11, ratios: int = 10, **options: Any) -> Problem:
    """Of the same kind, but proven in some hundreds of nodes."""
    return endless(seed, variables, ratios, **options) | {"name": f"laborious-{seed}"}


def assortment(seed: int = 1, products: int = 50, classes: int = 10) -> Problem:
    """Linear ratios of many binaries, which relaxations bound better than Taylor models do."""
    rng = random.Random(seed)

    def share() -> Problem:
        appeal = [round(rng.uniform(0, 1) ** 3, 4) for _ in range(products)]
        revenue = [round(weight * rng.uniform(0, 3), 4) for weight in appeal]
        return {"numerator": {"q": revenue}, "denominator": {"q": appeal, "c": 0.2}}

    return {
        "sense": "maximize",
        "variables": {"count": products, "type": "binary"},
        "objective": [share() for _ in range(classes)],
        "constraints": [{"A": [[1] * products], "upper": products // 4}],
    }


def endless_batch(count: int) -> Problem:
    """A subset sum: quick to read, and its bound stays at 0 for about 2^50 nodes."""
    rng = random.Random(1)
    return {
        "model": "minimize (sum(size[i]*x[i] for i in size) - goal)^2\nbinary x[i] for i in size\n",
        "data": {"size": [rng.uniform(1, 2) for _ in range(60)]},
        "sweep": {"goal": [40 + case / count for case in range(count)]},
        "options": {"time_limit": 120, "rel_gap": 0, "abs_gap": 0},
    }


def knapsack(items: int) -> str:
    """Its optimum comes at once, and each alternative takes as long again."""
    rng, names = random.Random(1), [f"x{j}" for j in range(items)]
    sums = [" + ".join(f"{rng.randint(500, 999)}*{x}" for x in names) for _ in range(4)]
    rows = [f"{row} <= {250 * items}" for row in sums[1:]]
    return "\n".join([f"max {sums[0]}", *rows, "binary " + ", ".join(names)])
