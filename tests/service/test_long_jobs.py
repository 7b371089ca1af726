"""Jobs that go on: after a restart, a lost worker or a limit."""

import os
import signal
import time

import pytest

from support.daemon import eventually, refusal
from support.problems import endless, example1, laborious


def go_on(daemon, job_id, **query):
    reply = daemon.post(f"/v1/jobs/{job_id}/continue", params=query)
    assert reply.status_code == 202, reply.text
    assert reply.headers["Location"] == f"/v1/jobs/{reply.json()['id']}"
    return daemon.finish(reply.json()["id"])


def assert_agrees(result, unbroken):
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(unbroken["objective"], rel=1e-5)
    assert result["bound"] <= unbroken["objective"] + 1e-7


def test_best_is_what_a_cancel_would_give(start_daemon):
    daemon = start_daemon("--workers", 1)
    done = daemon.submit(example1(), wait=60)
    assert daemon.get(f"/v1/jobs/{done['id']}/best").json() == done["result"]
    running, queued = (daemon.submit(endless())["id"] for _ in range(2))
    seen = daemon.await_incumbent(running)["progress"]
    assert "not started" in refusal(daemon.get(f"/v1/jobs/{queued}/best"), 409)
    best = daemon.get(f"/v1/jobs/{running}/best").json()
    assert best["status"] == "cancelled" and best["objective"] <= seen["objective"]
    assert daemon.job(running)["state"] == "running"
    result = daemon.post(f"/v1/jobs/{running}/cancel").json()["result"]
    assert best.keys() == result.keys() and len(best["solution"]) == 25


def test_a_continued_job_counts_on_and_leaves_the_old_one_as_it_was(daemon):
    job_id = daemon.await_incumbent(daemon.submit(endless(), priority=3)["id"])["id"]
    daemon.post(f"/v1/jobs/{job_id}/cancel")
    old = daemon.finish(job_id)
    new = go_on(daemon, old["id"], time_limit=0.4)
    assert (new["continues"], new["name"], new["priority"]) == (old["id"], old["name"], 3)
    assert new["options"] == old["options"] | {"time_limit": 0.4}
    before, after = old["result"], new["result"]
    assert after["status"] == "time_limit" and after["seconds"] >= before["seconds"] + 0.39
    assert after["objective"] <= before["objective"] and after["nodes"] >= before["nodes"]
    assert before["bound"] is None or after["bound"] >= before["bound"]
    assert daemon.job(old["id"]) == old
    daemon.delete(f"/v1/jobs/{old['id']}")
    assert go_on(daemon, new["id"])["result"]["seconds"] >= after["seconds"] + 0.39


def test_what_cannot_be_continued(start_daemon):
    daemon = start_daemon("--max-time-limit", 200)
    done, running = daemon.submit(example1(), wait=60)["id"], daemon.submit(endless())["id"]
    assert "optimal" in refusal(daemon.post(f"/v1/jobs/{done}/continue"), 409)
    path = f"/v1/jobs/{running}/continue"
    assert "not ended" in refusal(daemon.post(path), 409)
    daemon.post(f"/v1/jobs/{running}/cancel")
    assert "--max-time-limit" in refusal(daemon.post(f"{path}?time_limit=201"), 413)
    assert "time_limit" in refusal(daemon.post(f"{path}?time_limit=soon"), 400)
    assert "Unknown" in refusal(daemon.post(f"{path}?method=paper"), 400)
    first, again = (daemon.post(path, headers={"Idempotency-Key": "k"}).json() for _ in range(2))
    assert first["id"] == again["id"]


def test_a_failed_job_gives_its_best_point_and_can_go_on(start_daemon):
    daemon = start_daemon("--max-attempts", 1)
    job_id = daemon.submit(endless())["id"]
    seen = daemon.await_incumbent(job_id)["progress"]
    os.kill(daemon.worker_of(job_id)["pid"], signal.SIGKILL)
    assert daemon.finish(job_id)["state"] == "failed"
    best = daemon.get(f"/v1/jobs/{job_id}/best").json()
    assert best["objective"] <= seen["objective"] and "failed" in best["message"]
    assert go_on(daemon, job_id, time_limit=0.1)["result"]["objective"] <= best["objective"]


@pytest.mark.parametrize("method", ["auto", "paper"])
def test_a_job_continued_twice_does_not_start_its_search_again(daemon, method):
    problem = laborious(method=method) if method == "auto" else laborious(1, 3, 5, method=method)
    unbroken = daemon.solve(problem)
    third = unbroken["nodes"] // 3
    job = daemon.submit(problem, node_limit=third, wait=60)
    job = go_on(daemon, job["id"])
    assert job["result"]["status"] == "node_limit" and job["result"]["nodes"] >= 2 * third
    job = go_on(daemon, job["id"], node_limit="none")
    assert_agrees(job["result"], unbroken)
    assert job["result"]["nodes"] <= 1.3 * unbroken["nodes"]
    daemon.stop()
    assert daemon.query("SELECT count(*) FROM checkpoints") == [(2,)]
    assert daemon.log("worker_output") == []


@pytest.mark.parametrize("ending", ["daemon", "worker"])
def test_sigterm_saves_the_search(start_daemon, ending):
    daemon = start_daemon("--workers", 1)
    job_id = daemon.submit(endless(variables=18))["id"]
    eventually(lambda: (daemon.job(job_id)["progress"] or {"nodes": 0})["nodes"] > 20)
    if ending == "daemon":
        daemon.restart()
    else:
        os.kill(daemon.worker_of(job_id)["pid"], signal.SIGTERM)
    daemon.worker_of(job_id, attempt=2)
    assert daemon.log("checkpoint")[-1]["stored"]
    nodes = daemon.job(job_id)["progress"]["nodes"]
    eventually(lambda: daemon.job(job_id)["progress"]["nodes"] > nodes)
    daemon.post(f"/v1/jobs/{job_id}/cancel")
    daemon.stop()
    assert daemon.log("worker_output") == []


@pytest.mark.parametrize("damage", ["substr(bytes, 1, length(bytes) / 2)", "zeroblob(999)"])
def test_a_damaged_checkpoint_is_set_aside(daemon, damage):
    unbroken = daemon.solve(laborious())
    old = daemon.submit(laborious(), node_limit=unbroken["nodes"] // 2, wait=60)
    daemon.stop()
    daemon.query(f"UPDATE checkpoints SET bytes = {damage}")
    job = go_on(daemon.start(), old["id"], node_limit="none")
    assert_agrees(job["result"], unbroken)
    points = daemon.get(f"/v1/jobs/{job['id']}/progress").json()["points"]
    assert all(point["bound"] >= old["result"]["bound"] for point in points)
    assert "set aside" in eventually(lambda: daemon.log("worker_output"))[0]["message"]


def test_a_checkpoint_keeps_to_its_cap_and_its_bound_stays_true(start_daemon):
    daemon = start_daemon("--max-checkpoint", "2K")
    unbroken = daemon.solve(laborious())
    old = daemon.submit(laborious(), node_limit=unbroken["nodes"] // 2, wait=60)
    assert 0 < max(entry["bytes"] for entry in daemon.log("checkpoint")) <= 2048
    assert_agrees(go_on(daemon, old["id"], node_limit="none")["result"], unbroken)


@pytest.mark.slow
def test_time_spent_suspended_is_not_charged(daemon):
    job_id = daemon.submit(endless(time_limit=2))["id"]
    pid = daemon.worker_of(job_id)["pid"]
    eventually(lambda: daemon.job(job_id)["progress"])
    os.kill(pid, signal.SIGSTOP)
    time.sleep(2.2)
    os.kill(pid, signal.SIGCONT)
    job = daemon.finish(job_id)
    assert (job["result"]["status"], job["attempts"]) == ("time_limit", 2)


@pytest.mark.parametrize("given", [False, True])
def test_an_abs_gap_that_was_not_given_follows_the_objective_after_a_restart(start_daemon, given):
    daemon = start_daemon("--workers", 0)
    tiny = example1()
    tiny["objective"] = f"1e-9*({tiny['objective']})"
    job = daemon.submit(tiny, **({"abs_gap": 1e-6} if given else {}))
    shown = 1e-6 if given else None
    assert job["options"]["abs_gap"] == shown
    daemon.post(f"/v1/jobs/{job['id']}/cancel")
    daemon.flags = []
    daemon.restart()
    job = go_on(daemon, job["id"])
    assert job["options"]["abs_gap"] == shown and job["result"]["status"] == "optimal"
    assert given or job["result"]["relative_gap"] <= 2e-6
