"""`ratiod solve` with no daemon."""

import gzip
import json
import re
import signal
import subprocess
import time

import pytest

from support.command import Terminal, environment, solve
from support.paths import EXAMPLES
from support.problems import EXAMPLE1_OPTIMUM, example1

EXAMPLE1 = EXAMPLES / "example1.json"


def test_json_is_the_result_alone():
    run = solve("--json", EXAMPLE1)
    result = json.loads(run.stdout)
    assert (run.returncode, run.stderr, result["status"]) == (0, "", "optimal")
    assert result["objective"] == pytest.approx(EXAMPLE1_OPTIMUM, abs=1e-5)


def test_summary_shows_the_point_the_ratios_and_what_binds():
    run = solve("-", text="maximize x/(y + 1) + y/(x + 2)\ns.t.\nx + y <= 3\nx >= 0\ny >= 0\n")
    assert run.returncode == 0
    assert re.match(r"status +optimal\nobjective +3\nbound +3", run.stdout)
    assert "\nsolution\n  x = 3\n  y = 0\n" in run.stdout
    assert re.search(r"\nratios\n  3 +x/\(y \+ 1\)\n  0 +y/\(x \+ 2\)\n", run.stdout)
    assert "\nbinding constraints\n  x + y <= 3  (dual 1)\n" in run.stdout
    assert "\nbinding bounds\n  y >= 0  (dual -3.8)\n" in run.stdout


def test_summary_of_a_long_point_counts_what_it_leaves_out():
    problem = {
        "variables": {"count": 100, "lower": 0, "upper": 1},
        "objective": [{"numerator": {"q": [1] * 55 + [-1] * 45}}],
    }
    summary = solve("-", text=json.dumps(problem)).stdout
    assert "  x95  = 1\n  and 5 more (--json prints all)\n  and 55 at zero\n" in summary


def test_a_long_summary_keeps_what_matters_most():
    model = """let part[k] = k*x[k] for k in 1..250
let mean_part = mean(part[k] for k in 1..250)/1000
max sum(part[k] - 2k*y[k] for k in 1..250)
x[k] - y[k] + 0*sum(y[j] for j in 1..2) + 0*sum(y[j] for j in 3..4) <= k for k in 1..250
y[k] >= 0 for k in 1..250"""
    parts = [part.splitlines() for part in solve("-", text=model).stdout.split("\n\n")]
    lists = {title: [line.strip() for line in lines] for title, *lines in parts}
    assert [line.split()[0] for line in lists["values"][-3:-1]] == ["part[250]", "mean_part"]
    assert lists["solution"][0].split() == ["x[211]", "=", "211"]
    assert lists["binding constraints"][0].endswith("for j in 3..4) <= 250  (dual 250)")
    assert lists["binding bounds"][9:] == ["y[241] >= 0  (dual -241)", "and 240 more"]


def test_an_alternative_shows_the_largest_of_many_changes():
    model = "min sum((x[k] - 1 - b[1]/100)^2 for k in 1..50) - b[1]; binary b"
    changes = solve("-", "--solutions=2", text=model).stdout.partition("changes\n")[2]
    assert re.search(r"b\[1\] += 0\n", changes) and "and 11 more" in changes


def test_a_pipe_longer_than_its_buffer_is_read_whole():
    run = solve("--json", "-", text=" " * 300_000 + EXAMPLE1.read_text())
    assert json.loads(run.stdout)["status"] == "optimal"


def test_other_results_exit_with_1():
    run = solve("-", text="minimize x + y\ns.t.\nx + y >= 3\n0 <= x <= 1\n0 <= y <= 1\n")
    assert run.returncode == 1
    assert re.match(r"status +infeasible\nsearch", run.stdout)


def test_a_zero_denominator_comes_with_its_witness():
    run = solve("-", text="minimize 1/(x - 1)\ns.t.\n0 <= x <= 2\n")
    assert run.returncode == 1
    assert float(re.search(r"\nwitness\n  x = (.*)", run.stdout)[1]) == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize("flags", [["--method", "paper"], ["--method=paper"]])
def test_flags_override_the_file(flags):
    problem = json.dumps(example1(options={"method": "auto", "abs_gap": 0.01}))
    assert json.loads(solve("-", "--json", *flags, text=problem).stdout)["method"] == "paper"


def test_a_time_limit_stops_the_search(endless_file):
    run = solve("--json", "--time-limit=0.1", endless_file)
    assert (run.returncode, json.loads(run.stdout)["status"]) == (1, "time_limit")


def test_reading_counts_against_the_time_limit(ratiod, endless_file):
    line = [ratiod, "solve", "--json", "--time-limit=0.5", "-"]
    with subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b" " * 300_000)  # more than a pipe holds, so reading has begun
        process.stdin.flush()
        time.sleep(0.6)
        result = json.loads(process.communicate(endless_file.read_bytes(), timeout=60)[0])
    assert (result["status"], result["nodes"]) == ("time_limit", 0)


def test_a_gzip_file_is_unpacked(tmp_path):
    packed, path = gzip.compress(EXAMPLE1.read_bytes()), tmp_path / "example1.json.gz"
    path.write_bytes(packed)
    assert solve(path).returncode == 0
    path.write_bytes(packed[:-9])
    run = solve(path)
    assert run.returncode == 2 and "ends too soon" in run.stderr


def test_summary_shows_the_relative_gap(endless_file):
    result = json.loads(solve("--json", "--node-limit=2", endless_file).stdout)
    shown = re.search(
        r"\ngap +\S+ \(relative (\S+)\)\n", solve("--node-limit=2", endless_file).stdout
    )
    assert float(shown[1]) == pytest.approx(result["relative_gap"], rel=0.06)


def test_summary_shows_warnings_and_values():
    model = "let cost = 2price + 1\nminimize cost\ns.t.\n1 <= price <= 9\nprcie <= 4\n"
    summary = solve("-", text=model).stdout
    assert re.search(r"\nwarnings\n  .*prcie.*price", summary)
    assert "\nvalues\n  cost = 3\n" in summary


def test_summary_shows_a_conflict():
    model = (
        "minimize x + y + z\ns.t.\nneed: x + y >= 3\n0 <= x <= 1\n0 <= y <= 1\nspare: z - x >= 0\n"
    )
    conflict = solve("-", text=model).stdout.partition("\nconflict")[2]
    assert "\n  need\n" in conflict and "spare" not in conflict


def test_a_file_may_be_named_like_a_flag(tmp_path):
    (tmp_path / "--json").write_text(EXAMPLE1.read_text())
    assert solve("--", "--json", cwd=tmp_path).stdout.startswith("status")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "name a problem file"),
        (["a", "b"], "one problem at a time"),
        (["--time-limt", "1", EXAMPLE1], "time_limit"),
        ([EXAMPLE1, "--time-limit"], "--time-limit needs a value"),
        (["--time-limit", "soon", EXAMPLE1], "--time-limit: "),
        (["--json=yes", EXAMPLE1], "--json takes no value"),
        (["--start", "z=1", EXAMPLE1], "--start: "),
        (["--priority", "1", EXAMPLE1], "only with --server"),
        (["--priority", "high", EXAMPLE1], "whole number"),
        (["--swep", "a=1", EXAMPLE1], "The nearest is --sweep"),
        (["--json", "--csv", EXAMPLE1], "one of --json and --csv"),
        ([EXAMPLE1, "--csv", "out.csv"], "> FILE"),
        ([EXAMPLE1, "--table", "missing.csv"], "missing.csv: No such file"),
        (["-", "--table", "t=-"], "only once"),
        ([EXAMPLE1, "--table", "-"], "give the data a name"),
        ([EXAMPLE1, "--format", "xls"], "xls"),
        (["missing.json"], "missing.json: No such file"),
        ([EXAMPLES], "Is a directory"),
    ],
)
def test_bad_usage_is_explained(arguments, words):
    run = solve(*arguments)
    assert (run.returncode, run.stdout) == (2, "")
    assert words in run.stderr


def test_an_error_is_shown_at_its_place():
    run = solve("--json", "-", text="minimize x\nsubject to\n  x + $ <= 1\n")
    assert (run.returncode, run.stdout) == (2, "")
    heading, excerpt, marker = run.stderr.splitlines()
    assert heading.startswith("<stdin>:3:7: ")
    assert marker.index("^") == excerpt.index("$")


def test_errors_as_json():
    run = solve("-", "--json-errors", text="minimize x\nsubject to\n  x + $ <= 1\n")
    problem = json.loads(run.stdout)
    assert (run.returncode, run.stderr, problem["line"], problem["column"]) == (2, "", 3, 7)
    for arguments, words in [(["--time-limit=soon"], "--time-limit"), (["gone"], "gone: No such")]:
        run = solve(*arguments, "--json-errors")
        assert (run.returncode, run.stderr) == (2, "")
        assert words in json.loads(run.stdout)["detail"]


def test_help_lists_every_option_within_80_columns():
    run = solve("--help")
    assert run.returncode == 0
    for flag in ["json", "server", "method", "abs-gap", "time-limit", "threads", "start"]:
        assert f"  --{flag} " in run.stdout
    assert max(map(len, run.stdout.splitlines())) <= 80


def test_a_result_that_cannot_be_written_is_a_failure():
    with open("/dev/full", "w") as full:
        run = solve(EXAMPLE1, stdout=full)
    assert run.returncode == 3
    assert "cannot write the result" in run.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_the_best_point(endless_file, number):
    with Terminal("--json", endless_file, columns=50) as terminal:
        terminal.expect(r"best -?\d")
        terminal.process.send_signal(number)
        terminal.process.send_signal(number)  # as timeout(1) does
        status, output = terminal.finish()
    result = json.loads(output)
    assert (status, result["status"], len(result["solution"])) == (1, "cancelled", 25)
    lines = terminal.shown.replace("\x1b[K", "").split("\r")
    assert lines[-1] == "" and max(map(len, lines)) < 50


def test_quiet_shows_no_progress(endless_file):
    with Terminal("--quiet", "--time-limit=0.4", endless_file) as terminal:
        assert terminal.finish()[0] == 1
    assert terminal.shown == ""


def test_a_local_solve_loads_none_of_the_service_libraries(ratiod):
    run = subprocess.run(
        [ratiod, "solve", EXAMPLE1],
        env=environment(LD_DEBUG="files"),
        capture_output=True,
        text=True,
    )
    assert "libc.so" in run.stderr
    assert not re.findall("libcurl|libmicrohttpd|libsqlite|libgnutls", run.stderr)


def test_a_tiny_value_that_no_bound_holds_is_not_listed_as_at_one():
    result = json.loads(solve("--json", "-", text="min (1e7*k - 3)^2 + x; k, x >= 0").stdout)
    assert result["solution"]["k"] == pytest.approx(3e-7)
    assert [bound["name"] for bound in result["binding_bounds"]] == ["x"]
