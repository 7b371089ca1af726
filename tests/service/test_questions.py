"""Alternatives and ranges in jobs that are cancelled, restarted or cut short."""

import pytest

from support.daemon import eventually, refusal
from support.problems import knapsack


def codes_of(result):
    return [warning["code"] for warning in result["warnings"]]


def values_of(result):
    return [each["objective"] for each in result["alternatives"]]


def await_alternatives(daemon, job_id, count):
    def best():
        reply = daemon.get(f"/v1/jobs/{job_id}/best")
        listed = reply.json().get("alternatives") if reply.ok else None
        return reply.json() if len(listed or []) >= count else None

    return eventually(best)


def test_a_job_that_a_limit_cut_short_goes_on_without_searching_again(daemon):
    asked = {"solutions": 8, "within": "1%"}
    first, whole = daemon.solve(knapsack(30)), daemon.solve(knapsack(30), **asked)
    part = (whole["nodes"] - first["nodes"]) // 2
    job = daemon.submit(knapsack(30), node_limit=first["nodes"] + part, wait=60, **asked)
    cut = job["result"]
    assert (job["state"], cut["status"]) == ("done", "optimal") and "cut_short" in codes_of(cut)

    def go_on(old, node_limit):
        reply = daemon.post(f"/v1/jobs/{old['id']}/continue", params={"node_limit": node_limit})
        assert reply.status_code == 202, reply.text
        return daemon.finish(reply.json()["id"])

    job = go_on(job, 1)
    for key in ["status", "objective", "bound", "solution", "duals", "message"]:
        assert job["result"][key] == cut[key]
    assert cut["alternatives"] == job["result"]["alternatives"][: len(cut["alternatives"])]
    job = go_on(job, "none")
    result = job["result"]
    assert not result["warnings"] and result["nodes"] <= 1.4 * whole["nodes"]
    assert values_of(result) == values_of(whole) and result["ranges"] == whole["ranges"]
    assert "optimal" in refusal(daemon.post(f"/v1/jobs/{job['id']}/continue"), 409)
    assert daemon.log("worker_output") == []


@pytest.mark.parametrize("ending", ["restart", "kill"])
def test_a_job_keeps_its_alternatives_through_a_restart_and_a_cancel(start_daemon, ending):
    daemon = start_daemon("--workers", 1)
    job_id = daemon.submit(knapsack(60), solutions=1000)["id"]
    seen = await_alternatives(daemon, job_id, 2)
    if ending == "kill":
        stored = len(daemon.log("checkpoint"))
        eventually(lambda: len(daemon.log("checkpoint")) > stored)
        daemon.kill()
        daemon.start()
    else:
        daemon.restart()
    daemon.worker_of(job_id, attempt=2)
    count = len(await_alternatives(daemon, job_id, 2)["alternatives"])
    await_alternatives(daemon, job_id, count + 1)
    daemon.post(f"/v1/jobs/{job_id}/cancel")
    job = daemon.finish(job_id)
    result = job["result"]
    assert job["state"] == result["status"] == "cancelled" and codes_of(result) == ["cut_short"]
    assert result["relative_gap"] <= 1e-6 and len(result["alternatives"]) > count
    assert result["alternatives"][: len(seen["alternatives"])] == seen["alternatives"]
    assert daemon.log("worker_output") == []


def test_a_batch_does_not_take_a_trial_that_was_cut_short_for_an_answer(start_daemon):
    daemon = start_daemon("--workers", 1)
    model = "min (n - 0.3)^2 + m^2; -k <= n <= k; 0 <= m <= 1; integer n, m"
    cases = [{"k": k} for k in [0, 0, 0, 0, 200, 0]]
    request = {"model": model, "cases": cases}
    batch = daemon.submit_batch(request, solutions=300, wait=60)
    results = [each["result"] for each in daemon.batch_results(batch["id"])]
    assert [len(result["alternatives"]) for result in results] == [1, 1, 1, 1, 299, 1]
