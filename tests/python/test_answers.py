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
    heading, *lines = map(str.split, solve("-", *flags[:-1], text=PLAN).stdout.splitlines())
    tables.append([dict(zip(heading, line, strict=True)) for line in lines])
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


KEYS = """param K = ["New York", "a,b", "Zürich", "a[", "ab", "a b"]
min sum(x[k]^2 for k in K) + y^2 + z^2 + yz^2 + 1
continuous yz
"""


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ('x["New York"], x[Zürich]', ["x[New York]", "x[Zürich]"]),
        ("x[a,b]", ['x["a,b"]']),
        ('x["a["], y', ['x["a["]', "y"]),
        ("x[a b]", ["x[a b]"]),
        ("y z", ["y", "z"]),
    ],
)
def test_a_name_is_found_as_a_model_or_a_result_spells_it(typed, names):
    assert list(ratiod.solve(KEYS, within=1, ranges=typed).ranges) == names


@pytest.mark.parametrize(
    "typed", ['"x["a,b"], y"', '[x["a,b"], y]', """['x["a,b"]', "y"]""", 'x["a,b"]']
)
def test_a_model_lists_its_ranges_in_quotes_or_brackets(typed):
    ranges = ratiod.solve(f"{KEYS}options ranges = {typed}, within = 400 %").ranges
    assert list(ranges) == ['x["a,b"]', "y"][: 1 + ("y" in typed)]
    assert ranges['x["a,b"]'] == pytest.approx({"lower": -2, "upper": 2}, rel=1e-3)


def test_json_lists_its_ranges_whatever_their_names(shared_daemon):
    names = ["unit cost", "größe", "q(1,2)"]
    problem = {
        "variables": [{"name": name, "lower": 0, "upper": 1} for name in [*names, "unit"]],
        "objective": [{"numerator": {"q": [1, 1, 1, 1]}}],
        "options": {"within": 0.5, "ranges": names},
    }
    assert list(shared_daemon.solve(problem)["ranges"]) == names


@pytest.mark.parametrize("index", ["k", "the_place_in_question"])
def test_a_label_that_is_cut_keeps_its_indices(index):
    padding = " + ".join(["0*y[t]"] * 14)
    row = f"0*x[{index},t] + {padding} + x[{index},t] + y[t] <= 1"
    loops = f"for {index} in 1..2 for t in 5..5"
    result = ratiod.solve(f"max x[1,5] + 2x[2,5]; {row} {loops}; y[5] >= 0")
    assert {label.partition("…")[2]: dual for label, dual in result.duals.items()} == {
        f" for {index} = {k}, t = 5": pytest.approx(k) for k in (1, 2)
    }


@pytest.mark.parametrize(
    ("model", "options", "says"),
    [
        (PLAN, {"ranges": "x"}, "needs within"),
        (PLAN, {"within": 1, "ranges": "totl"}, 'The nearest is "total"'),
        (PLAN, {"within": "-5%"}, "0 or more"),
        (PLAN, {"within": "1,5"}, "decimal comma"),
        (PLAN, {"within": 1, "ranges": "x" * 2000}, "under 1024 bytes"),
        (PLAN, {"within": 1, "ranges": ", ,"}, "must be names"),
        (PLAN + "options ranges = x, y, within = 1", {}, "goes in quotes"),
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
