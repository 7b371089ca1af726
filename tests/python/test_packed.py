"""A large matrix is sent packed, and must mean what it does when it is written out."""

import json

import numpy
import pandas
import pytest

import ratiod
from ratiod import packed
from ratiod.data import plain

CELLS = numpy.random.default_rng(1).normal(0, 1, (50, 20))
NAMES = [f"a{k}" for k in range(20)]
DATES = pandas.date_range("2024-01-01", periods=50)
TABLES = {
    "array": CELLS,
    "transposed": CELLS.T,
    "float32": CELLS.astype("float32"),
    "numbered": pandas.DataFrame(CELLS),
    "records": pandas.DataFrame(CELLS, columns=NAMES),
    "dated": pandas.DataFrame(CELLS, DATES, NAMES),
    "hourly": pandas.DataFrame(CELLS, pandas.date_range("2024", periods=50, freq="h"), NAMES),
    "with a total": pandas.DataFrame(numpy.c_[CELLS, CELLS.sum(1)], DATES, [*NAMES, "Total"]),
}
MODEL = """let row[i] = sum(T[i,j]*x[j] for j in T[i]) for i in T
minimize sum((row[i] - 1)^2 for i in T) + sum(x[j]^2 for i in T for j in T[i])
"""


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_it_means_the_same(table, monkeypatch):
    request = {"data": {"T": table}}
    sent, result = plain(request), ratiod.solve(MODEL, {"T": table}, threads=1)
    monkeypatch.setattr(packed, "FEWEST_CELLS", 10**9)
    assert "$float64" in sent["data"]["T"]
    assert packed.unpack(sent) == plain(request) != sent
    written_out = ratiod.solve(MODEL, {"T": table}, threads=1)
    assert (result.status, result.solution) == ("optimal", written_out.solution)
    assert result.values == written_out.values


@pytest.mark.parametrize(
    "body",
    [
        {"model": {"constraints": [{"A": CELLS}]}},
        {"sweep": {"row": CELLS}},
        {"data": {"T": numpy.ma.masked_greater(CELLS, 2)}},
        {"data": {"T": pandas.DataFrame(CELLS).assign(id=2**60 + 1)}},
    ],
)
def test_what_is_no_plain_matrix_of_data_is_written_out(body):
    assert "$float64" not in json.dumps(plain(body))


def test_an_error_points_to_a_gap():
    table = TABLES["dated"].copy()
    table.loc["2024-01-05", "a3"] = None
    with pytest.raises(ratiod.ModelError) as caught:
        ratiod.solve(MODEL, {"T": table})
    assert caught.value.pointer == "/data/T/2024-01-05/a3"


def test_a_case_comes_back_written_out():
    cases = ratiod.sweep(MODEL, cases=[{"T": CELLS}, {"T": -CELLS}])
    assert cases[1].case == {"T": (-CELLS).tolist()}
    assert cases[0].result["x"][1] == pytest.approx(-cases[1].result["x"][1], abs=1e-3)


@pytest.mark.parametrize("rows", [1, ["r"]])
@pytest.mark.parametrize("columns", [1, ["c"]])
def test_it_needs_a_name(rows, columns):
    with pytest.raises(ratiod.ModelError, match="needs a name"):
        ratiod.solve("minimize x^2", {"$float64": "AAAAAAAA8D8=", "rows": rows, "columns": columns})
