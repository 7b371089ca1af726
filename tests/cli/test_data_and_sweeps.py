"""`ratiod solve` with data and sweeps, which give the same here and on a daemon."""

import csv
import gzip
import io
import json
import re
import signal
import subprocess

import pytest

from support.command import Terminal, environment, solve
from support.paths import ROOT
from support.problems import endless

PEAK = "param cap\nparam k = 4\nlet twice = 2x\nmaximize x/(x^2 + k)\ns.t.\n0 <= x <= cap\n"
SHOP = """param cap = 1
maximize sum(goods.price[i]*x[i] for i in goods)
subject to
  sum(x[i] for i in goods) <= 1
  0 <= x[i] <= cap for i in goods
"""
GOODS = "name,price\ntea,2\ncake,5\nbun,3\n"


def peak(cap, k=4):
    x = min(cap, k**0.5)
    return pytest.approx(x / (x * x + k), abs=1e-6)


@pytest.fixture(params=["here", "on a daemon"])
def where(request):
    if request.param == "here":
        return []
    return ["--quiet", "--server", request.getfixturevalue("shared_daemon").url]


@pytest.mark.parametrize(
    ("file", "argument"),
    [
        ("goods.csv", "goods.csv"),
        ("list.csv", "goods=list.csv"),
        ("goods.csv.gz", "goods.csv.gz"),
        ("year=2024/goods.csv", "year=2024/goods.csv"),
        ("unread", "goods=-"),
    ],
)
def test_tables_and_settings(where, tmp_path, file, argument):
    (tmp_path / "shop.txt").write_text(SHOP)
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_bytes((gzip.compress if ".gz" in file else bytes)(GOODS.encode()))
    flags = ["--table", argument, "--set", "cap=0.6", "--json"]
    run = solve(*where, "shop.txt", *flags, text=GOODS, cwd=tmp_path)
    assert run.returncode == 0, run.stderr
    expected = {"x[tea]": 0, "x[cake]": 0.6, "x[bun]": 0.4}
    assert json.loads(run.stdout)["solution"] == pytest.approx(expected, abs=1e-6)


def test_errors_name_the_file_at_fault(where, tmp_path):
    (tmp_path / "shop.txt").write_text(SHOP)
    (tmp_path / "typo.txt").write_text(SHOP.replace("<= 1", "<= $"))
    (tmp_path / "goods.csv").write_text(GOODS)
    (tmp_path / "bad.csv").write_text(GOODS.replace("5", '"1,000"'))
    in_data = solve(*where, "shop.txt", "--table", "goods=bad.csv", cwd=tmp_path)
    assert in_data.returncode == 2 and "bad.csv" in in_data.stderr
    assert in_data.stderr == solve("shop.txt", "--table", "goods=bad.csv", cwd=tmp_path).stderr
    in_model = solve(*where, "typo.txt", "--table", "goods.csv", cwd=tmp_path)
    assert in_model.returncode == 2 and in_model.stderr.startswith("typo.txt:4:")


def test_the_format_comes_from_the_flag_or_the_suffix(where, tmp_path):
    """An LP file's variables are not negative, and a text model's are free."""
    model = "Minimize\n obj: x\nSubject To\n c: x >= -5\nEnd\n"
    (tmp_path / "m.lp.gz").write_bytes(gzip.compress(model.encode()))

    def optimum(*arguments):
        run = solve(*where, "--json", *arguments, text=model, cwd=tmp_path)
        return json.loads(run.stdout)["objective"]

    assert optimum("m.lp.gz") == optimum("-", "--format", "lp") == 0
    assert optimum("m.lp.gz", "--format", "text") == -5


def test_a_sweep_prints_a_table(where):
    run = solve(*where, "-", "--sweep", "cap=0.5:1.5:0.5", text=PEAK)
    heading, *rows = (line.split() for line in run.stdout.splitlines())
    assert (run.returncode, run.stderr) == (0, "")
    assert heading == ["cap", "status", "objective", "gap", "seconds", "twice", "x"]
    assert [row[:2] for row in rows] == [[cap, "optimal"] for cap in ("0.5", "1", "1.5")]
    assert [float(row[2]) for row in rows] == [peak(0.5), peak(1), peak(1.5)]


def test_sweeps_combine_in_order_as_csv(where):
    run = solve(*where, "-", "--sweep", "cap=1,5", "--sweep=k=4:16:6", "--csv", text=PEAK)
    rows = list(csv.DictReader(io.StringIO(run.stdout)))
    cases = [(cap, k) for cap in (1, 5) for k in (4, 10, 16)]
    assert [(float(row["cap"]), float(row["k"])) for row in rows] == cases
    assert [float(row["objective"]) for row in rows] == [peak(*case) for case in cases]


def test_more_cases_than_a_page_holds(where):
    run = solve(*where, "-", "--sweep=c=1:1001:1", "--json", text="param c\nmax x\ns.t.\nx <= c\n")
    rows = json.loads(run.stdout)["results"]
    assert [row["result"]["objective"] for row in rows] == list(range(1, 1002))
    assert rows[-1]["case"] == {"c": 1001}


def test_one_problem_as_csv(where):
    (row,) = csv.DictReader(
        io.StringIO(solve(*where, "-", "--set=cap=1", "--csv", text=PEAK).stdout)
    )
    assert (row["status"], float(row["objective"])) == ("optimal", peak(1))


def test_any_other_result_exits_with_1_and_a_warning_is_given_once(where):
    run = solve(*where, "-", "--sweep=cap=1, -1, 2", "--set=spare=1", text=PEAK)
    assert run.returncode == 1
    statuses = [line.split()[1] for line in run.stdout.splitlines()[1:]]
    assert statuses == ["optimal", "infeasible", "optimal"]
    assert len(re.findall("warning.*spare", run.stderr)) == 1


@pytest.mark.parametrize("sweep", ["cap=1,wide", "cap=1:2:0", "cap", "cap=0:1e12:1"])
def test_a_bad_case_stops_all(where, sweep):
    run = solve(*where, "-", "--sweep", sweep, text=PEAK)
    assert (run.returncode, run.stdout) == (2, "") and run.stderr


def test_a_wide_table_leaves_out_its_variables():
    model = "param c\nmax sum(x[i] for i in 1..20)\ns.t.\nx[i] <= c for i in 1..20\n"
    run = solve("-", "--sweep=c=1,2", text=model)
    assert "x[1]" not in run.stdout and "--csv prints 20 more columns" in run.stdout


def test_ctrl_c_on_a_file_that_is_a_batch_keeps_every_row(where, tmp_path):
    path = tmp_path / "batch.json"
    path.write_text(json.dumps({"problems": [endless(seed, 22, 20) for seed in range(3)]}))
    with Terminal(*where[1:], "--json", path) as terminal:
        terminal.expect("0 of 3 cases")
        terminal.process.send_signal(signal.SIGINT)
        status, output = terminal.finish()
    assert (status, [row["state"] for row in json.loads(output)["results"]]) == (
        1,
        ["cancelled"] * 3,
    )


def test_the_sweep_in_the_docs(ratiod, tmp_path):
    (session,) = re.findall(r"```\n(\$ .*?)```", (ROOT / "docs/clients.md").read_text(), re.S)
    script = "\n".join(line[2:] for line in session.splitlines() if line.startswith("$ "))
    shown = [line.split()[:3] for line in session.splitlines() if not line.startswith("$ ")]
    env = environment()
    env["PATH"] = f"{ratiod.parent}:{env['PATH']}"
    printed = subprocess.check_output(["bash", "-ec", script], cwd=tmp_path, env=env, text=True)
    assert [line.split()[:3] for line in printed.splitlines()] == shown
    assert len((tmp_path / "results.csv").read_text().splitlines()) == 3


def test_the_deepest_model_fits_the_stack_of_any_thread(start_daemon):
    model = "param c\nmin " + "abs(" * 990 + "x" + ")" * 990 + "\ns.t.\nc <= x <= 9\n"
    daemon = start_daemon("--max-nesting", 1000)
    for flags in ([], ["--server", daemon.url]):
        run = solve(*flags, "-", "--sweep=c=1:4:1", "--time-limit=1e-9", "--json", text=model)
        assert [row["state"] for row in json.loads(run.stdout)["results"]] == ["done"] * 4
