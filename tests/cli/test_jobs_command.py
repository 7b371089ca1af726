"""`ratiod jobs`, against real daemons."""

import json
import re
import socket

import pytest
import requests

from support.daemon import Client, eventually, run_program
from support.problems import endless, example1


def jobs(daemon, *arguments, **env):
    return run_program("jobs", *arguments, RATIOD_SERVER=daemon.url, no_proxy="*", **env)


def output(daemon, *arguments, **env):
    run = jobs(daemon, *arguments, **env)
    assert run.returncode == 0, run.stderr
    return run.stdout


def listed(daemon, *arguments):
    return [job["name"] for job in json.loads(output(daemon, "list", "--json", *arguments))["jobs"]]


@pytest.fixture
def held(start_daemon):
    """A daemon that runs nothing."""
    return start_daemon("--workers", 0)


def test_list_shows_the_queue_and_keeps_names_as_text(held):
    first, second = (held.submit(example1(), name=name) for name in ("a & b", "x\x1b[2J\ny"))
    heading, *rows = output(held, "list").splitlines()
    assert " ".join(heading.split()) == "id created state status objective gap seconds name"
    assert re.fullmatch(rf"{second['id']} .* queued #2 .* x \[2J y", rows[0])
    assert re.fullmatch(rf"{first['id']} .* queued #1 .* a & b", rows[1])
    assert listed(held, "--name", "a & b") == ["a & b"]
    assert listed(held, "--state=done") == []


def test_show_says_why_a_job_waits(start_daemon):
    daemon = start_daemon("--launcher", "sh -c 'echo no route to the cluster >&2; exit 255'")
    job_id = daemon.submit(example1())["id"]
    line = re.compile(r"^waiting +.*no route to the cluster", re.MULTILINE)
    eventually(lambda: line.search(jobs(daemon, "show", job_id).stdout))
    daemon.post(f"/v1/jobs/{job_id}/cancel")
    assert "waiting" not in jobs(daemon, "show", job_id).stdout


def test_list_pages_up_to_its_limit(held):
    batch = {"model": "param c\nmax x\ns.t.\nx <= c", "sweep": {"c": list(range(1002))}}
    batch_id = held.post("/v1/batches", json=batch).json()["id"]
    held.submit(example1())
    usual = jobs(held, "list")
    assert len(usual.stdout.splitlines()) == 51 and "--limit 0" in usual.stderr
    assert len(listed(held, "--limit", 1001)) == 1001
    assert len(listed(held, "--limit", 0, "--batch", batch_id)) == 1002


def test_an_admin_sees_the_owners(held):
    held.user("ada").submit(example1())
    token = held.create_token("root", admin=True)
    Client(held.url, token).submit(example1())
    assert re.search(r"owner +name\n.* root .*\n.* ada ", output(held, "list", RATIOD_TOKEN=token))
    refused = jobs(held, "list")
    assert refused.returncode == 2 and "RATIOD_TOKEN" in refused.stderr


def test_show_gives_the_result_or_the_best_point_so_far(daemon):
    ended = daemon.submit(example1())["id"]
    assert re.search(
        r"state +done\n(?s:.*)status +optimal", output(daemon, "show", ended, "--wait")
    )
    assert json.loads(output(daemon, "show", ended, "--json")) == daemon.job(ended)
    running = daemon.await_incumbent(daemon.submit(endless())["id"])["id"]
    shown = output(daemon, "show", running)
    assert re.search(r"state +running\n(?s:.*)best so far\nobjective (?s:.*)\n  x25 = ", shown)
    assert "cancelled" not in shown


def test_show_gives_the_cases_of_a_batch(shared_daemon):
    batch = {"model": "param c\nmax x\ns.t.\n0 <= x <= c", "sweep": {"c": [2, -1]}}
    batch_id = shared_daemon.post("/v1/batches", json=batch).json()["id"]
    run = jobs(shared_daemon, "show", batch_id, "--wait")
    assert run.returncode == 1
    assert re.search(r"done +2 of 2\n(?s:.*)\n2 +optimal +2 .*\n-1 +infeasible", run.stdout)
    as_csv = shared_daemon.get(f"/v1/batches/{batch_id}/results?format=csv").text
    assert output(shared_daemon, "show", batch_id, "--csv").splitlines() == as_csv.splitlines()
    whole = json.loads(output(shared_daemon, "show", batch_id, "--json"))
    assert (whole["total"], [row["case"]["c"] for row in whole["results"]]) == (2, [2, -1])


def test_cancel_by_id_goes_on_past_a_wrong_one(held):
    first, second, _ = (held.submit(example1(), name=name)["id"] for name in "abc")
    run = jobs(held, "cancel", first, "missing", second)
    assert (run.returncode, run.stdout.split()) == (2, [first, "cancelled", second, "cancelled"])
    assert run.stderr.startswith("missing: ")
    assert listed(held, "--state", "queued") == ["c"]


def test_cancel_by_filter(held):
    for name in ("trial 1", "trial 2", "real"):
        held.submit(example1(), name=name)
    assert output(held, "cancel", "--name", "trial") == "Cancelled 2 jobs.\n"
    assert listed(held, "--state", "queued") == ["real"]


def test_continue(daemon):
    old = daemon.finish(daemon.submit(endless(1, 15, 10, node_limit=2))["id"])
    new = daemon.finish(output(daemon, "continue", old["id"], "--node-limit=3").strip())
    assert new["continues"] == old["id"] and new["result"]["nodes"] > old["result"]["nodes"]
    run = jobs(daemon, "continue", new["id"], "--name=third", "--wait", "--json")
    third = json.loads(run.stdout)
    assert (run.returncode, third["name"], third["result"]["status"]) == (1, "third", "node_limit")

    solved = daemon.finish(daemon.submit(example1())["id"])["id"]
    run = jobs(daemon, "continue", solved)
    assert run.returncode == 2 and "optimal" in run.stderr


def test_share_and_unshare(held):
    token = held.create_token("ada")
    job = Client(held.url, token).submit(example1())["id"]
    link = output(held, "share", job, RATIOD_TOKEN=token).strip()
    with requests.Session() as anyone:
        anyone.trust_env = False
        assert anyone.get(link).json()["id"] == job
        assert output(held, "unshare", job, RATIOD_TOKEN=token) == ""
        assert anyone.get(link).status_code == 404


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([], "choose list"),
        (["remove", "a"], "choose list"),
        (["list", "a"], "only flags"),
        (["list", "--limit=-1"], "negative"),
        (["list", "--state=asleep"], "state"),
        (["list", "--time-limit=1"], "--time-limit does not apply to list"),
        (["show"], "one job"),
        (["show", "../../metrics"], "not a job's id"),
        (["show", "missing"], "no such job"),
        (["show", "missing", "--wait"], "no such job"),
        (["cancel"], "ids or filters"),
        (["cancel", "a", "--state=queued"], "ids or filters"),
        (["continue", "a", "--state=done"], "--state does not apply to continue"),
        (["list", "--server="], "RATIOD_SERVER"),
    ],
)
def test_bad_usage_is_explained(shared_daemon, arguments, words):
    run = jobs(shared_daemon, *arguments)
    assert (run.returncode, run.stdout) == (2, "")
    assert words in run.stderr


def test_the_flag_overrides_the_variable(shared_daemon):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        run = jobs(shared_daemon, "list", "--server", f"127.0.0.1:{unheard.getsockname()[1]}")
    assert run.returncode == 3 and "cannot reach" in run.stderr


def test_help_fits_80_columns():
    run = run_program("jobs", "--help")
    assert run.returncode == 0 and "--time-limit" in run.stdout
    assert max(map(len, run.stdout.splitlines())) <= 80
