"""Models on one line, with semicolons between their statements."""

import json
from typing import Any

from support.command import solve


def text_of(model: str) -> str:
    objective, *rows = model.split("; ")
    return "\n".join([objective] + ["subject to"] * bool(rows) + rows)


def result_of(model: str, *flags: str) -> Any:
    run = solve("--json", "--threads=1", "--node-limit=500000", *flags, "-", text=text_of(model))
    assert run.stdout, run.stderr
    return json.loads(run.stdout)


def codes(result: Any) -> list[str]:
    return [warning["code"] for warning in result["warnings"]]
