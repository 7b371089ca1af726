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
