import gzip
import os
import pickle
import pty
import random
import re
import select
import signal
import subprocess
import sys
from contextlib import suppress

import numpy
import pytest

import ratiod
from support.paths import EXAMPLES
from support.problems import EXAMPLE1_OPTIMUM, endless, example1

MODEL = "param a\nparam b = 0\nminimize (x - a)^2 + a + b\n"


@pytest.mark.parametrize("model", [example1(), EXAMPLES / "example1.json"])
def test_a_dict_or_a_path_is_a_model(model, monkeypatch):
    monkeypatch.setenv("RATIOD_SERVER", "http://127.0.0.1:1")  # which is for Client alone
    result = ratiod.solve(model, rel_gap=1e-7, time_limit=None)
    assert (result.status, result.warnings) == ("optimal", [])
    assert result.objective == pytest.approx(EXAMPLE1_OPTIMUM, abs=1e-5)


def test_a_packed_file_goes_by_its_inner_suffix(tmp_path):
    (tmp_path / "m.lp.gz").write_bytes(gzip.compress(b"min x\nst\nx >= -2\nEnd\n"))
    assert ratiod.solve(tmp_path / "m.lp.gz").objective == 0


def test_options_reach_the_solver():
    assert ratiod.solve(endless(variables=8, ratios=8), node_limit=1).status == "node_limit"


def test_an_infeasible_model_is_a_result():
    result = ratiod.solve("minimize x\nsubject to\nx + y >= 2\nx + y <= 1\n")
    assert (result.status, result.solution) == ("infeasible", None)
    with pytest.raises(KeyError, match="infeasible"):
        result["x"]


def refusal(*arguments, **options):
    with pytest.raises(ratiod.ModelError) as caught:
        ratiod.solve(*arguments, **options)
    return pickle.loads(pickle.dumps(caught.value))


def test_errors_have_their_place_and_cause(tmp_path):
    error = refusal("minimize x\nsubject to\n x >= 1 ?\n")
    assert (error.line, error.column, error.status) == (3, 9, 422)
    assert str(error).endswith("     x >= 1 ?\n            ^")

    assert refusal(MODEL, {"a": "many"}).pointer == "/data/a"
    assert "time_limit" in refusal(MODEL, {"a": 1}, time_limt=1).detail
    assert "pathlib.Path" in refusal(str(EXAMPLES / "example1.json")).detail

    (tmp_path / "t.csv").write_text('k,v\nA,"1,000"\n')
    error = refusal("minimize sum(t.v[k]*x^2 for k in t)", {"t": tmp_path / "t.csv"})
    assert (error.file, error.row, error.column) == (str(tmp_path / "t.csv"), 2, 2)
    assert "ambiguous" in error.detail


def test_sweeps():
    table = ratiod.sweep(MODEL, a=numpy.array([1, 2]), b="0:0.2:0.1", rel_gap=1e-6).to_frame()
    assert list(table["b"]) == [0, 0.1, 0.2] * 2
    assert list(table["objective"]) == pytest.approx(list(table["a"] + table["b"]), abs=1e-5)
    assert list(table["x"]) == pytest.approx(list(table["a"]), abs=1e-2)

    again = ratiod.sweep(MODEL, cases=table[["a", "b"]][4:])
    assert [each.case for each in again] == [{"a": 2, "b": 0.1}, {"a": 2, "b": 0.2}]
    assert again[1].result.objective == pytest.approx(2.2, abs=1e-5)
    assert "optimal" in repr(again) and "<th>objective</th>" in again._repr_html_()
    with pytest.raises(ratiod.ModelError, match="In case 2"):
        ratiod.sweep(MODEL, a=[1, "x"])


def test_neither_numpy_nor_pandas_is_needed():
    script = """import sys
sys.modules["numpy"] = sys.modules["pandas"] = None
import ratiod
print(ratiod.sweep("minimize (x - a[2])^2 + b", {"a": [0, 3]}, b=[1]).to_records()[0]["status"])"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("optimal\n", "")


def test_pyomo_finds_the_solver():
    import pyomo.environ as pyo

    import ratiod.pyomo  # noqa: F401

    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(1, 5))
    m.goal = pyo.Objective(expr=m.x + 4 / m.x)
    m.least = pyo.Constraint(expr=m.x >= 4)
    m.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    results = pyo.SolverFactory("ratiod").solve(m)
    assert pyo.check_optimal_termination(results)
    assert pyo.value(m.goal) == pytest.approx(5, abs=1e-5)
    assert m.dual[m.least] == pytest.approx(0.75)


def test_pyomos_time_limit_keeps_the_best_point():
    import pyomo.environ as pyo

    import ratiod.pyomo  # noqa: F401

    rng, m = random.Random(1), pyo.ConcreteModel()
    m.x = pyo.Var(range(90), bounds=(0, 1))
    m.goal = pyo.Objective(expr=sum(rng.gauss(0, 1) * m.x[i] * m.x[j] for i in m.x for j in m.x))
    results = pyo.SolverFactory("ratiod").solve(m, timelimit=0.5, options={"time_limit": 99})
    assert results.solver.id == 400 and "time limit, feasible solution" in results.solver.message
    assert pyo.value(m.goal) < 0


INTERRUPTED = """import signal, sys, ratiod
from support.problems import endless
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    (ratiod.Client(sys.argv[1]) if sys.argv[1] else ratiod).solve(endless())
except KeyboardInterrupt as interrupt:
    print(interrupt.result.status, len(interrupt.result.solution))
"""


@pytest.mark.parametrize("way", ["terminal", "notebook", "daemon"])
def test_progress_shows_on_a_terminal_and_ctrl_c_keeps_the_best_point(way, request):
    """A terminal interrupts the whole process group, and a notebook only Python."""
    url = request.getfixturevalue("daemon").url if way == "daemon" else ""
    screen, device = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-c", INTERRUPTED, url],
        stdout=subprocess.PIPE,
        stderr=device,
        text=True,
        start_new_session=True,
    ) as python:
        os.close(device)
        try:
            shown = b""
            while not re.search(rb"best -?\d", shown):
                assert select.select([screen], [], [], 60)[0], shown
                shown += os.read(screen, 4096)
            (os.killpg if way == "terminal" else os.kill)(python.pid, signal.SIGINT)
            assert python.communicate(timeout=60)[0] == "cancelled 25\n"
        finally:
            with suppress(ProcessLookupError):
                os.killpg(python.pid, signal.SIGKILL)
            os.close(screen)


def test_a_file_is_utf8_unless_its_encoding_is_named(tmp_path):
    model, table = (
        "maximize sum(t[k]*x[k] for k in t)\n0 <= x[k] <= 1 for k in t",
        tmp_path / "t.csv",
    )
    table.write_bytes("name,v\r\nx газ,3\r\n".encode("cp1251"))
    with pytest.raises(ratiod.ModelError, match="0xE3.*encoding=") as refused:
        ratiod.solve(model, {"t": table})
    assert (refused.value.file, refused.value.line, refused.value.column) == (str(table), 2, 3)
    for encoding in ("cp1251", {"t": "cp1251"}):
        assert ratiod.solve(model, {"t": table}, encoding=encoding)["x"] == {"x газ": 1}
    for encoding, cause in (("klingon", "no encoding"), ({"u": "cp1251"}, "nor a file")):
        with pytest.raises(ratiod.ModelError, match=cause):
            ratiod.solve(model, {"t": table}, encoding=encoding)
    with pytest.raises(ratiod.ModelError, match="0x00"):
        ratiod.solve("min x".encode("utf-16-le"))
