"""Python's values as data, and results as Python's values."""

import datetime
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy
import pandas
import pytest

import ratiod
from ratiod.data import plain

FRAME = pandas.DataFrame({"name": ["A", "B"], "v": [1.5, None]})
DAY = "2024-03-01"
WHOLE = pandas.DataFrame({"v": [10, 20, 30, 40], "w": [1, 2, 3, 4]})
LOOP = []
LOOP.append(LOOP)


class Sparse:
    """As SciPy's matrices are, with a 2 in the first corner: each of its rows is one too."""

    ndim, row, col, data = 2, numpy.array([0]), numpy.array([0]), numpy.array([2.0])

    def __init__(self, shape):
        self.shape = shape

    def __iter__(self):
        return iter([self])

    def tocoo(self):
        return self

    def toarray(self):
        return numpy.pad([[2.0]], [(0, size - 1) for size in self.shape])


@pytest.mark.parametrize(
    ("value", "wanted"),
    [
        ((1, Decimal("0.1"), Fraction(1, 4), range(2)), [1, 0.1, 0.25, [0, 1]]),
        ([float("nan"), -numpy.inf, pandas.NA, pandas.NaT], [None, "-inf", None, None]),
        ({1: 2, 2.0: 3, datetime.date(2024, 3, 1): 4}, {"1": 2, "2": 3, DAY: 4}),
        ({("a", 1): 5, ("a", 2): 6}, {"a": {"1": 5, "2": 6}}),
        (numpy.array([[0.1, 2]], dtype="float32"), [[0.1, 2.0]]),
        ([numpy.float32(0.1), numpy.int64(3), numpy.bool_(True)], [0.1, 3, True]),
        (numpy.array([DAY], dtype="datetime64[ns]"), [DAY]),
        (numpy.array([("A", 1)], dtype=[("k", "U1"), ("v", int)]), [{"k": "A", "v": 1}]),
        (pandas.Series([7, 8]), {"1": 7, "2": 8}),
        (pandas.Series([7], index=pandas.to_datetime([DAY])), {DAY: 7}),
        (pandas.Series({("a", "b"): 1}), {"a": {"b": 1}}),
        (FRAME, [{"name": "A", "v": 1.5}, {"name": "B", "v": None}]),
        (FRAME[1:], [{"name": "B", "v": None}]),
        (FRAME.set_index("name"), {"A": {"v": 1.5}, "B": {"v": None}}),
        (pandas.DataFrame([[1, 2], [3, 4]]), [{"1": 1, "2": 2}, {"1": 3, "2": 4}]),
        (pandas.DataFrame({"v": [1]}, index=[2024]), {"2024": {"v": 1}}),
        (pandas.DataFrame([[1, 2]], columns=[["a", "a"], ["b", "c"]]), [{"a": {"b": 1, "c": 2}}]),
        (
            pandas.DataFrame({"v": [numpy.inf, 1], "w": numpy.float32(0.1)})[1:],
            {"1": {"v": 1, "w": 0.1}},
        ),
        (pandas.Series([7], pandas.period_range(DAY, periods=1, freq="M")), {"2024-03": 7}),
        (pandas.Series(pandas.cut([1], [0, 2])), {"1": "(0, 2]"}),
        (numpy.array([90, "NaT"], dtype="timedelta64[m]").astype("m8[ns]"), ["1:30:00", None]),
        ([pandas.Timedelta(days=2), numpy.timedelta64(3, "M")], ["2 days, 0:00:00", "3 months"]),
    ],
)
def test_values_become_json(value, wanted):
    assert plain({"a": value}) == {"a": wanted}


@pytest.mark.parametrize(
    ("value", "pointer", "cause"),
    [
        ({"a": [object()]}, "/a/0", "cannot be data"),
        ({"a/b": {1, 2}}, "/a~1b", "no order"),
        ({"a": {1: 0, "1": 0}}, "/a", "twice"),
        ({"a": {"k": 0, ("k", 1): 0}}, "/a", "twice"),
        ({"a": {float("nan"): 0}}, "/a", "key"),
        ({"a": pandas.Series([1, 2], index=["k", "k"])}, "/a", "twice"),
        ({"a": pandas.DataFrame([[1, 2]], columns=["k", "k"])}, "/a", "same heading"),
        ({"a": Sparse((10**4, 10**4))}, "/a", "table of row, column and value"),
        ({"a": LOOP}, "", "holds itself"),
    ],
)
def test_what_cannot_be_data_is_refused_with_its_place(value, pointer, cause):
    with pytest.raises(ratiod.ModelError, match=cause) as caught:
        plain(value)
    assert caught.value.pointer == pointer


@pytest.mark.parametrize(
    "part",
    [
        WHOLE[WHOLE.v > 15],
        WHOLE[::2],
        WHOLE.v[2:],
        WHOLE[::-1],
        WHOLE.v[::-1] + 0.0,
        WHOLE[1:].assign(w=0),
    ],
)
def test_a_part_of_a_frame_pairs_off_with_the_whole(part):
    cell = "part[i]" if part.ndim == 1 else "part.v[i]"
    model = f"minimize sum((x[i] - {cell})^2 + (x[i] - whole.v[i])^2 for i in part)"
    result = ratiod.solve(model, {"part": part, "whole": WHOLE})
    assert result["x"] == pytest.approx({i + 1: WHOLE.v[i] for i in part.index}, abs=1e-2)


@pytest.mark.parametrize(
    ("other", "keys"),
    [
        (pandas.Series(0, [1, 2, 3, 4]), "1 2 3 4"),
        (pandas.Series(0, [2024, 2025]), "2024 2025"),
        (WHOLE[1:3].rename_axis(index="id"), "1 2"),
        (pandas.DataFrame({"v": 5, "w": 5}, index=[4, 5]), "5 6"),
        (WHOLE.stack(), "1 2 3 4"),
    ],
)
def test_only_pandas_own_numbers_move(other, keys):
    assert list(plain({"groups": {"a": other}, "whole": WHOLE})["groups"]["a"]) == keys.split()


def test_beside_a_frame_of_names_only_its_own_parts_move():
    request = plain({"whole": FRAME, "part": FRAME.v[1:], "other": pandas.Series(5, [1])})
    assert (request["part"], request["other"]) == ({"2": None}, {"1": 5})


@pytest.mark.parametrize("other", [WHOLE.pct_change().dropna(), pandas.Series(0, [0, 2])])
def test_numbers_that_may_be_a_part_are_refused(other):
    with pytest.raises(ratiod.ModelError, match=r"/data/whole.*rename_axis") as caught:
        ratiod.sweep("min x", {"whole": WHOLE}, cases=[{"other": other}])
    assert caught.value.pointer == "/cases/0/other"


def test_a_column_stops_only_a_model_that_needs_its_number():
    frame = WHOLE.assign(
        month=pandas.period_range(DAY, periods=4, freq="M"),
        band=pandas.cut(WHOLE.v, 2),
        wait=pandas.to_timedelta(WHOLE.w, unit="D"),
        lag=pandas.to_timedelta(WHOLE.w, unit="ns"),
        tags=[{1}] * 4,
    )
    model = "maximize sum(t.{}[i]*x for i in t)\n0 <= x <= 1"
    assert ratiod.solve(model.format("v"), {"t": frame}).objective == pytest.approx(100)
    for column in ("month", "band", "wait", "lag", "tags"):
        with pytest.raises(ratiod.ModelError, match="needs a number"):
            ratiod.solve(model.format(column), {"t": frame})


ARCS = pandas.DataFrame({"from": [1, 2, 1], "To node": [2, 1, 3], "v": [1, 2, 4]})


@pytest.mark.parametrize(
    "arcs",
    [
        ARCS,
        ARCS.iloc[::-1],
        ARCS.set_index("from"),
        ARCS.set_index(["from", "To node"]),
        ARCS.set_index(["from", "To node"], drop=False),
        ARCS.set_index(["from", "To node"]).v,
        ARCS.set_axis(pandas.Index([7, 8, 9], name="line")),
    ],
)
def test_a_model_names_the_key_among_columns_and_levels_alike(arcs):
    model = "param arcs by to_node, from\nmax x\nx <= 10*arcs[1,2] + len(arcs)"
    assert ratiod.solve(model, {"arcs": arcs}).objective == 23


def test_a_mistyped_key_is_not_taken_for_the_index():
    with pytest.raises(ratiod.ModelError, match='no column "lnie"'):
        ratiod.solve("param arcs by lnie\nmin x", {"arcs": ARCS.rename_axis("line")})


def test_a_sparse_matrix_is_data_and_stays_sparse_in_a_problem():
    assert ratiod.solve("max x\nx <= A[1,1] + A[2,3]", {"A": Sparse((2, 3))}).objective == 2
    problem = {
        "variables": {"count": 2, "lower": 0},
        "objective": "-x1 + x2",
        "constraints": [{"A": Sparse((3, 2)), "upper": [6, 0, 0]}],
    }
    assert ratiod.solve(problem).objective == pytest.approx(-3)
    assert plain({"model": problem})["model"]["constraints"][0]["A"]["values"] == [2, 0]


def test_any_key_comes_back_as_it_went_in():
    keys = ["a,b", 'say "hi"', "x]", "back\\slash", "<b>", "two\nlines", "007", "é", 12, -3]
    model = """let total = sum(x[k] for k in goal)
        minimize sum((x[k] - goal[k])^2 + (y[k,2] - 1)^2 for k in goal)"""
    result = ratiod.solve(model, {"goal": {key: n for n, key in enumerate(keys)}})

    assert result["x"] == pytest.approx({key: n for n, key in enumerate(keys)}, abs=1e-3)
    assert list(result["y"]) == [(key, 2) for key in keys]
    assert result["total"] == pytest.approx(45, abs=1e-2)
    assert sorted(result) == ["total", "x", "y"] and "x" in result and "z" not in result
    with pytest.raises(KeyError, match="nearest is 'total'"):
        result["totl"]
    assert "x[&lt;b&gt;]" in result._repr_html_() and "<b>" not in result._repr_html_()
    assert "optimal" in repr(result) and "x[é]" in repr(result)
    assert pickle.loads(pickle.dumps(result)).solution == result.solution
