"""Duals, alternatives and ranges are the same through every way in."""

import csv
import io
import json

import pytest

import ratiod
from support.command import solve

PLAN = """param hours = 10
let total = x + y
max 4x + 5y
work: 2x + y <= hours
steel: x + 3y <= 15
x, y >= 0
"""
PICK = """max (9a + 7b + 6c + 4d)/(2 + a + b + c + d)
5a + 4b + 3c + 2d <= 9
binary a, b, c, d
"""


def every_way(daemon, model, **options):
    flags = [f"--{name}={value}" for name, value in options.items()]
    typed = ", ".join(f'{name} = "{value}"' for name, value in options.items())
    return [
        json.loads(solve("-", "--json", *flags, text=model).stdout),
        json.loads(solve("-", "--json", f"--server={daemon.url}", *flags, text=model).stdout),
        daemon.solve({"model": model, "options": options}),
        daemon.solve({"model": f"{model}options {typed}\n"}),
        ratiod.solve(model, **options).to_dict(),
        ratiod.Client(daemon.url).solve(model, **options).to_dict(),
    ]


def test_duals_and_ranges(shared_daemon):
    for result in every_way(shared_daemon, PLAN, within="12.5%", ranges="x, total"):
        assert result["duals"] == pytest.approx({"work": 1.4, "steel": 1.2})
        assert [row["dual"] for row in result["binding"]] == pytest.approx([1.4, 1.2])
        assert result["reduced_costs"] == {}
        # The corners with 4x + 5y = 28 are (9/7, 32/7) and (11/3, 8/3).
        assert result["ranges"] == {
            "x": pytest.approx({"lower": 9 / 7, "upper": 11 / 3}, rel=1e-3),
            "total": pytest.approx({"lower": 41 / 7, "upper": 7}, rel=1e-3),
        }


def test_alternatives(shared_daemon):
    for result in every_way(shared_daemon, PICK, solutions=3):
        values = [result["objective"], *(each["objective"] for each in result["alternatives"])]
        assert values == pytest.approx([4, 3.75, 3.4])
        assert result["alternatives"][0]["solution"] == {"a": 1, "b": 0, "c": 1, "d": 0}


def test_a_labelled_bound_and_a_repeated_label_keep_their_duals():
    model = "max 3x + 2y + z + u; cap: x <= 4; same: y + z <= 5; same: u - z <= 1; z >= 0"
    result = ratiod.solve(model.replace("2y", "3y"))
    assert result.duals == pytest.approx({"cap": 3, "same": 3, "same #1": 1})
    assert result.reduced_costs == pytest.approx({"x": 3, "z": -1})


def test_a_sweep_has_columns_for_the_ranges(shared_daemon):
    flags = ["--sweep=hours=10, 20", "--within=0", "--ranges=y", "--csv"]
    tables = [
        list(csv.DictReader(io.StringIO(solve("-", *flags, *more, text=PLAN).stdout)))
        for more in ([], [f"--server={shared_daemon.url}"])
    ]
    tables.append(ratiod.sweep(PLAN, hours=[10, 20], within=0, ranges=["y"]).to_records())
    for rows in tables:
        ends = [float(row[name]) for row in rows for name in ("y.lower", "y.upper")]
        assert ends == pytest.approx([4, 4, 2, 2], rel=1e-3)


def test_an_indexed_name_stands_for_its_members():
    model = "min sum((x[i,j] - i*j)^2 for i in 1..2 for j in 1..2) + y^2 + 1"
    assert list(ratiod.solve(model, within=1, ranges="x").ranges) == [
        f"x[{i},{j}]" for i in (1, 2) for j in (1, 2)
    ]
    assert ratiod.solve(model, within=1, ranges="x[2, 1]").ranges == {
        "x[2,1]": pytest.approx({"lower": 1, "upper": 3}, rel=1e-3)
    }


@pytest.mark.parametrize(
    ("model", "options", "says"),
    [
        (PLAN, {"ranges": "x"}, "needs within"),
        (PLAN, {"within": 1, "ranges": "totl"}, 'The nearest is "total"'),
        (PLAN, {"within": "-5%"}, "0 or more"),
        (PLAN, {"within": "1,5"}, "decimal comma"),
        (PLAN, {"within": 1, "ranges": "x" * 2000}, "under 1024 bytes"),
        (PLAN, {"solutions": 0}, "from 1 to 1000"),
        (PLAN + "options within = 1, ranges = x, y", {}, "goes in quotes"),
        ("min sum(x[i]^2 for i in 1..51)", {"within": 1}, "With 51 variables"),
    ],
)
def test_a_question_that_cannot_be_asked(shared_daemon, model, options, says):
    with pytest.raises(ratiod.ModelError, match=says):
        ratiod.solve(model, **options)
    refused = shared_daemon.post("/v1/jobs", json={"model": model, "options": options})
    assert refused.status_code == 422 and says in refused.json()["detail"]
