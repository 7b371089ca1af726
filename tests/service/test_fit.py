"""GET /v1/jobs/{id}/fit, against the same formula in NumPy. tests/page has the plot."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from support.daemon import Client, refusal

X = np.array([0.5, 1, 2, 3, 4, 6, 8, 12])
Y = np.array([1.9, 3.1, 4.9, 5.6, 6.4, 7.6, 8.1, 8.4])
GROUP = np.array([1, 1, 2, 2, 1, 2, 1, 2])
CSV = "x,y,g\n" + "".join(f"{x},{y},{g}\n" for x, y, g in zip(X, Y, GROUP, strict=True))
BOUNDS = "\n0.1 <= a <= 20\n0.1 <= b <= 3\n"
PLAIN = "sum((d.y[i] - a*d.x[i] - b)^2 for i in d)"


@pytest.fixture
def fit_of(shared_daemon):
    """The reply, which is None for no fit, and the job's result."""

    def ask(model, cells=CSV, **query):
        body = {"model": model, "tables": {"d": cells}}
        job = shared_daemon.finish(shared_daemon.submit(body, time_limit=20, node_limit=20)["id"])
        reply = shared_daemon.get(f"/v1/jobs/{job['id']}/fit", params=query)
        assert reply.status_code in (200, 204) and job["result"]["solution"]
        return reply.json() if reply.content else None, job["result"]

    return ask


def column(items, name):
    return np.array([item[name] for item in items], dtype=float)


def squares_of(formula, above=""):
    return f"{above}\nminimize sum((d.y[i] - ({formula}))² for i in d){BOUNDS}"


@pytest.mark.parametrize(
    ("above", "typed", "formula"),
    [
        ("", "a^2(1 - exp(-b*d.x[i]))", lambda x, a, b: a**2 * (1 - np.exp(-b * x))),
        ("", "a*log2(d.x[i]) + pow(d.x[i], b)", lambda x, a, b: a * np.log2(x) + x**b),
        (
            "",
            "min(a, b*d.x[i], 7) + max(d.x[i], 3)",
            lambda x, a, b: np.minimum(min(a, 7), b * x) + np.maximum(x, 3),
        ),
        (
            "",
            "a*mod(d.x[i], 5) + b*round(d.x[i]/pi())",
            lambda x, a, b: a * (x % 5) + b * np.round(x / np.pi),
        ),
        (
            "",
            "a*prod(d.x[i] + k for k in 1..2)*5% + b*len(d)",
            lambda x, a, b: a * (x + 1) * (x + 2) / 20 + 8 * b,
        ),
        ("", "mean(a, b*d.x[i])", lambda x, a, b: (a + b * x) / 2),
        (
            "param m = mean(d.x[k] for k in d)\nparam u[k] = d.x[k] - m for k in d\nlet c = a/b",
            "c + b*u[i] - u[i]²/d.x[i]",
            lambda x, a, b: a / b + b * (x - X.mean()) - (x - X.mean()) ** 2 / x,
        ),
    ],
)
def test_the_curve_is_the_formula(fit_of, above, typed, formula):
    fit, result = fit_of(squares_of(typed, above))
    rows, curve, solution = fit["rows"], fit["curve"]["points"], result["solution"]
    assert (fit["observed"], fit["curve"]["input"][:4]) == ("d.y[i]", "d.x[")
    assert column(rows, "fitted") == pytest.approx(formula(X, **solution))
    assert sum(column(rows, "residual") ** 2) == pytest.approx(result["objective"])
    assert column(curve, "y") == pytest.approx(formula(column(curve, "x"), **solution))


@pytest.mark.parametrize(
    ("above", "typed"),
    [
        ("", "a*d.x[i] + b*c[d.g[i]]"),
        ("", "a*d.x[i] + b*i"),
        ("", "a*d.x[i] + b*sum(d.x[k] for k in 1..i)"),
        ("", "a*piecewise(b*d.x[i], [0, 5, 40], [0, 4, 6])"),
        ("param u[k] = d.x[k] for k in d", "a*(u[i] - u[1]) + b*u[9 - i]"),
        ("let s[1] = a\nlet s[k] = s[k-1]/2 + b*d.x[k] for k in 2..8", "s[i]"),
        ("let s[8] = 1\nlet s[k] = a*k for k in 1..7", "s[i]"),
        ("", "b*prod(a for k in i..8)"),
        ("", "b + a*min(d.x[k] for k in i..8)"),
        ("", "a*d.x[i] + b + c[mod(i, 2) + 2*floor(i/8)]"),
    ],
)
def test_there_is_no_curve_if_more_than_one_number_moves(fit_of, above, typed):
    fit, result = fit_of(squares_of(typed, above))
    assert "curve" not in fit and column(fit["rows"], "observed").tolist() == Y.tolist()
    assert sum((Y - column(fit["rows"], "fitted")) ** 2) == pytest.approx(result["objective"])


@pytest.mark.parametrize(
    "objective",
    [
        "sum((w[i] - d.x[i]*a - d.y[i])^2 for i in d) + sum(w[i]^2 for i in d) + b",
        f"-{PLAIN}",
        f"1/(1 + {PLAIN})",
        f"{PLAIN} + sum((d.g[i] - a*d.x[i])^2 for i in d)",
        "sum((d.g[i] - 1.5)*(d.y[i] - a*d.x[i] - b)^2 for i in d)",
        "sum((d.y[i] - a*d.x[i] - b)^2 for i in 1..2)",
        "sum((d.y[i] - a - b)^2 for i in d)",
    ],
)
def test_what_is_no_fit(fit_of, objective):
    assert fit_of(f"minimize {objective}{BOUNDS}")[0] is None


def test_a_problem_in_json_and_a_missing_alternative(fit_of):
    model = {"objective": "sum(r[i]^2 for i in d) + a^2"}
    model["constraints"] = ["let r[i] = a*d.x[i] - d.y[i] for i in d"]
    fit, result = fit_of(model)
    assert column(fit["rows"], "fitted") == pytest.approx(result["solution"]["a"] * X)
    assert fit_of(model, alternative=1)[0] is None


def test_rows_have_their_keys_and_a_total_is_no_row(fit_of):
    cells = "run,x,y\nA,1,2\nB,2,3\nC,4,4\nD,8,4.5\nTotal,15,13.5\n"
    fit, _ = fit_of("min sum((d.y[i] - a*k*d.x[i])^2 for i in d for k in 1..1)", cells)
    assert [row["key"] for row in fit["rows"]] == ["A,1", "B,1", "C,1", "D,1"]


def test_a_param_names_the_column_though_a_let_comes_before_it(fit_of):
    model = 'let c = 2*a\nparam g = "y"\nmin sum((d[i,g] - c*d.x[i])^2 for i in d)'
    assert column(fit_of(model)[0]["rows"], "observed").tolist() == Y.tolist()


def test_a_sum_of_series_each_with_its_weight(fit_of):
    series = "sum((d.y[i] - a*d.x[i])^2 for i in d if d.g[i] == s)"
    fit, result = fit_of(f"min sum(s*{series} for s in 1..3)")
    order = np.argsort(GROUP, kind="stable")
    assert [row["key"] for row in fit["rows"]] == [f"{GROUP[k]},{k + 1}" for k in order]
    residuals = np.sqrt(GROUP) * (Y - result["solution"]["a"] * X)
    assert column(fit["rows"], "residual") == pytest.approx(residuals[order])


@pytest.mark.parametrize("row", ["w[i]*(d.y[i] - s[i])^2", "(i*(d.y[i] - s[i]))^2"])
def test_a_weighted_row_with_no_variable(fit_of, row):
    above = "param w[k] = k*k for k in d\nlet s[1] = 2\nlet s[k] = s[k-1]/2 + a for k in 2..8"
    fit, _ = fit_of(f"{above}\nmin sum({row} for i in d)")
    misses = Y - column(fit["rows"], "fitted")
    assert column(fit["rows"], "residual") == pytest.approx(np.arange(1, 9) * misses)


def test_a_case_has_its_own_data(shared_daemon):
    model = "min sum((y[i] - a*d.x[i])^2 for i in d)"
    cases = [{"y": Y.tolist()}, {"y": (-Y).tolist()}]
    batch = shared_daemon.submit_batch({"model": model, "tables": {"d": CSV}, "cases": cases})
    jobs = list(shared_daemon.pages("/v1/jobs", "jobs", batch=batch["id"]))
    for job, case in zip(reversed(jobs), cases, strict=True):
        shared_daemon.finish(job["id"])
        rows = shared_daemon.get(f"/v1/jobs/{job['id']}/fit").json()["rows"]
        assert column(rows, "observed").tolist() == case["y"]


def test_a_queued_job_has_none_and_a_stranger_cannot_ask(start_daemon):
    daemon = start_daemon("--workers", 0)
    ann, bob = daemon.user("ann"), daemon.user("bob")
    path = "/v1/jobs/" + ann.submit({"model": f"min {PLAIN}", "tables": {"d": CSV}})["id"]
    assert ann.get(f"{path}/fit").status_code == 204
    refusal(bob.get(f"{path}/fit"), 404)
    refusal(Client(daemon.url).get(f"{path}/fit"), 401)


def test_many_at_once_hold_one_problem_in_memory(start_daemon):
    daemon = start_daemon("--max-body", "200K", "--max-transfer-memory", "200K")
    cells = "x,y\n" + "".join(f"{k},{k % 7}\n" for k in range(20_000))
    job = daemon.finish(daemon.submit({"model": f"min {PLAIN}", "tables": {"d": cells}})["id"])
    with ThreadPoolExecutor(8) as pool:
        replies = pool.map(lambda _: Client(daemon.url).get(f"/v1/jobs/{job['id']}/fit"), range(8))
    assert {reply.status_code for reply in replies} == {200}
