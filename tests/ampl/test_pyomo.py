"""Real Pyomo calls `ratiod STUB -AMPL`, which solves here or on a daemon."""

import json
import math
import os
import re
import signal
import subprocess
import sys

import pyomo.environ as pyo
import pytest
from pyomo.common.errors import ApplicationError
from pyomo.opt import TerminationCondition

from support.daemon import clean_environment, eventually
from support.paths import EXAMPLES, ROOT
from support.problems import endless

OPTIMA = {1: 4.0608191, 2: 3.0, 3: 6.1198343, 4: 16.168577, 5: 4.0357143}


@pytest.fixture(params=["locally", "on a daemon"])
def solver(request, ratiod, monkeypatch):
    for name in set(os.environ) - set(clean_environment()):
        monkeypatch.delenv(name)
    monkeypatch.setenv("PATH", f"{ratiod.parent}{os.pathsep}{os.environ['PATH']}")
    if request.param == "on a daemon":
        monkeypatch.setenv("RATIOD_SERVER", request.getfixturevalue("shared_daemon").url)
    return pyo.SolverFactory("asl:ratiod", executable=str(ratiod))


def example(number):
    problem = json.loads((EXAMPLES / f"example{number}.json").read_text())
    model = pyo.ConcreteModel(name=problem["name"])
    for v in problem["variables"]:
        model.add_component(v["name"], pyo.Var(bounds=(v.get("lower"), v.get("upper"))))
    names = {v["name"]: model.component(v["name"]) for v in problem["variables"]}
    model.goal = pyo.Objective(
        expr=eval(problem["objective"].replace("^", "**"), names), sense=problem["sense"]
    )
    model.rows = pyo.ConstraintList()
    for text in problem["constraints"]:
        model.rows.add(eval(text, names))
    return model


def on_a_line(objective, lower=-1, upper=1):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(lower, upper))
    model.goal = pyo.Objective(expr=objective(model.x))
    return model


@pytest.mark.parametrize("number", OPTIMA)
def test_the_papers_examples(solver, number):
    model = example(number)
    pyo.assert_optimal_termination(solver.solve(model))
    assert pyo.value(model.goal) == pytest.approx(OPTIMA[number], rel=2e-6)


def test_integers_wherever_they_appear(solver):
    """An .nl file marks integers only by position, in five groups."""
    m = pyo.ConcreteModel()
    groups = ["both", "in_constraint", "in_objective", "linear"]
    m.n = pyo.Var(groups, domain=pyo.Integers, bounds=(0, 9))
    m.x = pyo.Var(groups, bounds=(0, 9))
    m.b = pyo.Var(domain=pyo.Binary)
    m.rows = pyo.ConstraintList()
    total = m.b
    m.rows.add(2 * m.b <= 1)
    for v in (m.n, m.x):
        m.rows.add(v["both"] ** 2 <= 2.25)
        m.rows.add(v["in_constraint"] ** 2 <= 6.25)
        m.rows.add(v["in_objective"] <= 3.5)
        m.rows.add(v["linear"] <= 4.5)
        total += v["both"] ** 2 + v["in_constraint"] - 9 / (1 + v["in_objective"]) + v["linear"]
    m.goal = pyo.Objective(expr=total, sense=pyo.maximize)
    pyo.assert_optimal_termination(solver.solve(m))
    assert [m.n[g].value for g in groups] == [1, 2, 3, 4] and m.b.value == 0
    assert [m.x[g].value for g in groups] == pytest.approx([1.5, 2.5, 3.5, 4.5], abs=1e-4)


def test_named_expressions_fixed_variables_and_a_start(solver):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(bounds=(0, 10), initialize=9)
    m.k = pyo.Var(initialize=4)
    m.k.fix()
    m.flow = pyo.Expression(expr=m.x + 1)
    m.cost = pyo.Expression(expr=m.flow**2 + pyo.sqrt(m.k) ** 2)
    m.cap = pyo.Constraint(expr=pyo.inequality(1, m.cost, 200))
    m.goal = pyo.Objective(expr=m.cost / m.flow)
    pyo.assert_optimal_termination(solver.solve(m, symbolic_solver_labels=True))
    assert pyo.value(m.goal) == pytest.approx(4) and m.x.value == pytest.approx(1, abs=1e-2)


def test_a_true_sharpe_ratio(solver):
    """With independent assets, the best weights go as mean over variance."""
    mean, variance = [0.07, 0.04, 0.09], [0.04, 0.01, 0.09]
    m = pyo.ConcreteModel()
    m.w = pyo.Var(range(3), bounds=(0, 1))
    m.risk = pyo.Expression(expr=pyo.sqrt(sum(variance[i] * m.w[i] ** 2 for i in m.w)))
    m.goal = pyo.Objective(expr=sum(mean[i] * m.w[i] for i in m.w) / m.risk, sense=pyo.maximize)
    m.budget = pyo.Constraint(expr=sum(m.w.values()) == 1)
    pyo.assert_optimal_termination(solver.solve(m))
    assert pyo.value(m.goal) == pytest.approx((0.1225 + 0.16 + 0.09) ** 0.5, rel=2e-6)
    assert [w.value for w in m.w.values()] == pytest.approx([7 / 27, 16 / 27, 4 / 27], abs=2e-3)


@pytest.mark.parametrize(
    ("objective", "least"),
    [
        (lambda x: pyo.exp(x) / x, math.e),
        (lambda x: -pyo.log(x) / x, -1 / math.e),
        (lambda x: x**3 - 3 * x, -2),
        (lambda x: abs(x - 2) + pyo.log10(5 * x), 1),
        (lambda x: pyo.sin(x) + pyo.cos(x), -math.sqrt(2)),
        (lambda x: pyo.tan(x / 3) ** 2 - 2 * pyo.tan(x / 3), -1),
        (lambda x: pyo.ceil(x / 3) - 2 * pyo.floor(x) + x, -2),
        (lambda x: x**x, math.exp(-1 / math.e)),
    ],
)
def test_functions(solver, objective, least):
    model = on_a_line(objective, lower=0.1, upper=4)
    pyo.assert_optimal_termination(solver.solve(model))
    assert pyo.value(model.goal) == pytest.approx(least, abs=1e-5)


def test_infeasible(solver):
    model = on_a_line(lambda x: x)
    model.row = pyo.Constraint(expr=model.x**2 >= 4)
    results = solver.solve(model, load_solutions=False)
    assert results.solver.termination_condition == TerminationCondition.infeasible


def test_a_status_that_is_not_optimal(solver):
    results = solver.solve(on_a_line(lambda x: -x, upper=None), load_solutions=False)
    assert "unbounded_region" in results.solver.message
    assert results.solver.termination_condition == TerminationCondition.maxIterations


def hard_model(variables, ratios):
    problem = endless(variables=variables, ratios=ratios)
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(variables), bounds=(-1, 1), initialize=0)

    def quadratic(f):
        square = sum(a * m.x[i] * m.x[j] for i, row in enumerate(f["Q"]) for j, a in enumerate(row))
        return square + sum(a * m.x[j] for j, a in enumerate(f["q"])) + f["c"]

    terms = problem["objective"]
    m.goal = pyo.Objective(
        expr=sum(quadratic(t["numerator"]) / quadratic(t["denominator"]) for t in terms)
    )
    return m


def test_a_limit_keeps_the_best_point(solver):
    m = hard_model(15, 10)
    results = solver.solve(m, options={"node_limit": 2, "threads": 1, "abs_gap": 0, "rel_gap": 0})
    assert results.solver.termination_condition == TerminationCondition.maxIterations
    reported = re.search(r"node_limit; objective (\S+);", results.solver.message)
    assert pyo.value(m.goal) == pytest.approx(float(reported[1])) and pyo.value(m.goal) < 0


@pytest.mark.parametrize(
    ("objective", "options", "words"),
    [
        (pyo.sinh, {}, "In the objective: The operator sinh"),
        (lambda x: x, {"timelimit": 5}, '"time_limit"'),
    ],
)
def test_errors_reach_the_user(solver, caplog, objective, options, words):
    with pytest.raises(ApplicationError):
        solver.solve(on_a_line(objective), options=options)
    assert words in caplog.text


def test_the_daemon_gets_the_job_and_its_options(ratiod, daemon, monkeypatch):
    monkeypatch.setenv("RATIOD_SERVER", daemon.url)
    monkeypatch.setenv("RATIOD_TOKEN", token := daemon.create_token("modeller"))
    solver = pyo.SolverFactory("asl:ratiod", executable=str(ratiod))
    solver.solve(example(1), options={"method": "paper", "abs_gap": 0.01})
    (job,) = daemon.get("/v1/jobs", headers={"Authorization": f"Bearer {token}"}).json()["jobs"]
    assert (job["name"], job["result"]["method"]) == ("example1", "paper")


def test_an_nl_file_can_be_posted(shared_daemon, tmp_path):
    example(1).write(str(tmp_path / "m.nl"), io_options={"symbolic_solver_labels": True})
    result = shared_daemon.solve((tmp_path / "m.nl").read_bytes())
    assert result["solution"] == pytest.approx({"x1": 1, "x2": 1.7438}, abs=2e-3)
    stripped = (tmp_path / "m.nl").read_bytes().replace(b"\n", b"")
    assert "--data-binary" in shared_daemon.post("/v1/jobs", data=stripped).json()["detail"]


def test_as_ampl_calls_it(ratiod, tmp_path):
    """With a bare stub, and options in the environment. A failure leaves no earlier answer."""

    def call(options):
        environment = clean_environment() | {"ratiod_options": options}
        return subprocess.run(
            [ratiod, "m", "-AMPL"], cwd=tmp_path, env=environment, capture_output=True, timeout=60
        )

    example(1).write(str(tmp_path / "m.nl"))
    assert call("time_limit 30 wantsol=1 threads = 1").returncode == 0
    assert "\nobjno 0 0\n" in (tmp_path / "m.sol").read_text()
    assert call("time_limit=soon").returncode == 2
    assert not (tmp_path / "m.sol").exists()
    assert b"time_limit" in subprocess.check_output([ratiod, "-="])


def test_the_snippet_in_the_docs(solver):
    (snippet,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/pyomo.md").read_text(), re.S)
    printed = subprocess.check_output([sys.executable, "-c", snippet], text=True, timeout=120)
    assert printed.split()[:2] == ["optimal", "4.06082"]


def test_ctrl_c_keeps_the_best_point(ratiod, daemon, tmp_path):
    hard_model(25, 30).write(str(tmp_path / "m.nl"))
    environment = clean_environment() | {"RATIOD_SERVER": daemon.url}
    with subprocess.Popen([ratiod, "m", "-AMPL"], cwd=tmp_path, env=environment) as process:
        try:
            (job,) = eventually(lambda: daemon.get("/v1/jobs").json()["jobs"])
            daemon.await_incumbent(job["id"])
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
        finally:
            process.kill()
    lines = (tmp_path / "m.sol").read_text().splitlines()
    assert lines[-1] == "objno 0 403" and lines[-27] == "25"


@pytest.mark.parametrize("symbolic", [False, True])
def test_duals_and_reduced_costs_fill_the_suffixes(solver, symbolic):
    """The rows' names are alike as far as a label goes, and the first has no dual."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), bounds=(0, None))
    x, y, z = model.x.values()
    model.goal = pyo.Objective(expr=4 * x + 5 * y + z, sense=pyo.maximize)
    rows = pyo.ConstraintList()
    model.add_component("limit" * 60, rows)
    for row in x + y <= 100, 2 * x + y + z <= 10, x + 3 * y + z <= 15:
        rows.add(row)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    solver.solve(model, symbolic_solver_labels=symbolic)
    assert [model.dual[row] for row in rows.values()] == pytest.approx([0, 1.4, 1.2])
    assert [model.rc[v] for v in (x, y, z)] == pytest.approx([0, 0, -1.6])


def test_the_default_piecewise(solver):
    model = on_a_line(lambda x: 0, 0, 6)
    model.y = pyo.Var()
    model.cost = pyo.Piecewise(
        model.y, model.x, pw_pts=[0, 1, 3, 4, 6], f_rule=[5, 1, 6, 2, 9], pw_constr_type="EQ"
    )
    model.least = pyo.Constraint(expr=model.x >= 2)
    model.goal.expr = model.y
    pyo.assert_optimal_termination(solver.solve(model))
    assert (model.x.value, model.y.value) == pytest.approx((4, 2))


def test_if_then_else(solver):
    model = on_a_line(lambda x: pyo.Expr_if(x <= 1, 3 - x, (x - 3) ** 2 + 1), 0, 5)
    pyo.assert_optimal_termination(solver.solve(model))
    assert pyo.value(model.goal) == pytest.approx(1)
