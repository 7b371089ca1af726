"""A job's way through the routes."""

import json
import re
from datetime import datetime

import pytest

from support.daemon import eventually, is_alive, refusal
from support.problems import EXAMPLE1_OPTIMUM, endless, example1


def test_submit_and_wait_gives_the_proven_optimum(shared_daemon):
    reply = shared_daemon.post("/v1/jobs?wait=60", json=example1())
    job = reply.json()
    assert reply.status_code == 200
    assert reply.headers["Location"] == f"/v1/jobs/{job['id']}"
    assert re.fullmatch("[0-9a-f]{32}", job["id"])
    assert (job["name"], job["state"], job["error"], job["attempts"]) == (
        "example1",
        "done",
        None,
        1,
    )
    times = [
        datetime.fromisoformat(job[f"{name}_at"]) for name in ("created", "started", "finished")
    ]
    assert times == sorted(times)
    result = job["result"]
    assert result["status"] == "optimal"
    assert result["objective"] == pytest.approx(EXAMPLE1_OPTIMUM, abs=1e-5)
    assert result["solution"] == pytest.approx({"x1": 1, "x2": 1.7438}, abs=2e-3)
    assert 0 <= result["bound"] - result["objective"] <= 1e-6 * result["objective"]
    assert job["progress"]["bound"] == result["bound"]
    assert shared_daemon.get(f"/v1/jobs/{job['id']}/result").json() == result


def test_without_wait_the_reply_is_202(shared_daemon):
    assert shared_daemon.post("/v1/jobs", json=example1()).status_code == 202


def test_an_infeasible_problem_is_done(shared_daemon):
    problem = example1(constraints=["x1 + x2 <= 1"])
    assert shared_daemon.solve(problem)["status"] == "infeasible"


def test_the_problem_comes_back_byte_for_byte(shared_daemon):
    body = json.dumps(example1(), indent=3).replace("\n", "\r\n").encode("utf-8-sig")
    job = shared_daemon.finish(shared_daemon.submit(body)["id"])
    assert job["result"]["status"] == "optimal"
    assert shared_daemon.get(f"/v1/jobs/{job['id']}/problem").content == body


def test_a_chunked_body_is_read(shared_daemon):
    body = json.dumps(example1()).encode()
    reply = shared_daemon.post("/v1/jobs?wait=60", data=iter([body[:40], body[40:]]))
    assert reply.json()["result"]["status"] == "optimal"


def test_query_options_override_the_problems(shared_daemon):
    job = shared_daemon.submit(
        endless(variables=5, node_limit=9), node_limit=1, name="a/b ü", wait=60
    )
    assert (job["name"], job["options"]["node_limit"]) == ("a/b ü", 1)
    assert job["result"]["status"] == "node_limit"


def test_a_start_point_in_the_query_reaches_the_solver(shared_daemon):
    # Any x is optimal, so the solver has no reason to leave the point it is given.
    flat = {"variables": [{"name": "x", "lower": 0, "upper": 1}], "objective": "1 + 0*x"}
    assert shared_daemon.solve(flat, start="x=0.3125")["solution"] == {"x": 0.3125}


def test_the_time_limit_keeps_the_best_point(shared_daemon):
    result = shared_daemon.solve(endless(variables=20, time_limit=3))
    assert result["status"] == "time_limit"
    assert len(result["solution"]) == 20


def test_a_bad_problem_is_pointed_at_and_not_queued(daemon):
    reply = daemon.post("/v1/jobs", json=example1(options={"time_limt": 1}))
    assert "time_limit" in refusal(reply, 422)
    assert reply.json()["pointer"] == "/options/time_limt"
    refusal(daemon.post("/v1/jobs", data='{"objective": '), 400)
    refusal(daemon.post("/v1/jobs"), 400)
    assert daemon.post("/v1/validate", json=example1()).json()["sizes"]["ratios"] == 2
    assert daemon.get("/v1/jobs").json() == {"jobs": [], "next": None}


@pytest.mark.parametrize(
    ("method", "path", "named"),
    [
        ("POST", "/v1/jobs?wait=61", "wait"),
        ("POST", "/v1/jobs?wait=nan", "wait"),
        ("POST", "/v1/jobs?wait=1&wait=2", "twice"),
        ("POST", "/v1/jobs?priority=1.5", "priority"),
        ("POST", "/v1/jobs?time_limt=1", "time_limit"),
        ("POST", "/v1/jobs?threads=0", "threads"),
        ("POST", "/v1/jobs?name=%ff", "UTF-8"),
        ("POST", "/v1/jobs?name=a%00b", "NUL"),
        ("GET", "/v1/jobs?state=done,failed", "state"),
        ("GET", "/v1/jobs?limit=0", "limit"),
        ("GET", "/v1/jobs?cursor=x", "cursor"),
        ("GET", "/v1/jobs?stat=done", "state, limit, cursor"),
    ],
)
def test_a_bad_query_is_named(shared_daemon, method, path, named):
    assert named in refusal(shared_daemon.request(method, path, json=example1()), 400)


def test_unknown_routes_and_methods(shared_daemon):
    job_id = shared_daemon.submit(example1())["id"]
    for path in ["/v2", "/v1/jobs/", "/v1/jobs/x", "/assets/%2e%2e%2findex.html"]:
        refusal(shared_daemon.get(path), 404)
    for tail in ["0", "%00", "%2Fresult", "/", "/result/x"]:
        refusal(shared_daemon.get(f"/v1/jobs/{job_id}{tail}"), 404)
    reply = shared_daemon.request("PUT", f"/v1/jobs/{job_id}")
    refusal(reply, 405)
    assert reply.headers["Allow"] == "GET, HEAD, DELETE, OPTIONS"
    assert shared_daemon.request("HEAD", f"/v1/jobs/{job_id}").status_code == 200


def test_users_text_stays_text(daemon):
    name = "'); DROP TABLE jobs;--\r\nX-Evil: \"\\ <b> %s%n $(id) \u2028 😀"
    job = daemon.submit(example1(name=name), wait=60)
    assert job["name"] == name
    assert daemon.get("/v1/jobs").json()["jobs"][0]["name"] == name


def test_listing_pages_newest_first_without_solutions(daemon):
    ids = [daemon.submit(example1(), wait=60)["id"] for _ in range(5)]
    running = daemon.submit(endless())["id"]
    daemon.await_incumbent(running)
    listed, query = [], {"limit": 2, "state": "done"}
    while True:
        page = daemon.get("/v1/jobs", params=query).json()
        listed += page["jobs"]
        if not page["next"]:
            break
        query["cursor"] = page["next"]
    assert [job["id"] for job in listed] == ids[::-1]
    assert all("solution" not in job["result"] and job["result"]["objective"] for job in listed)
    assert [job["id"] for job in daemon.get("/v1/jobs").json()["jobs"]] == [running, *ids[::-1]]


def test_cancel_keeps_the_best_point_and_the_worker(daemon):
    job_id = daemon.submit(endless())["id"]
    seen = daemon.await_incumbent(job_id)["progress"]["objective"]
    assert "running" in refusal(daemon.get(f"/v1/jobs/{job_id}/result"), 409)
    assert daemon.job(job_id, wait=0.05)["state"] == "running"
    job = daemon.post(f"/v1/jobs/{job_id}/cancel").json()
    assert (job["state"], job["result"]["status"]) == ("cancelled", "cancelled")
    assert job["result"]["objective"] <= seen
    assert len(job["result"]["solution"]) == 25
    assert is_alive(daemon.worker_of(job_id)["pid"])
    assert daemon.post(f"/v1/jobs/{job_id}/cancel").json() == job


def test_cancelling_a_queued_job_and_one_that_is_done(start_daemon):
    daemon = start_daemon("--workers", 1)
    done = daemon.submit(example1(), wait=60)
    assert daemon.post(f"/v1/jobs/{done['id']}/cancel").json() == done
    daemon.submit(endless())
    queued = daemon.submit(example1())
    assert (queued["state"], queued["waiting_for"]) == ("queued", "worker")
    job = daemon.post(f"/v1/jobs/{queued['id']}/cancel").json()
    assert (job["state"], job["started_at"], job["result"]["solution"]) == ("cancelled", None, None)


def test_deleting_a_running_job_frees_its_worker(start_daemon):
    daemon = start_daemon("--workers", 1)
    job_id = daemon.submit(endless())["id"]
    daemon.await_incumbent(job_id)
    assert daemon.delete(f"/v1/jobs/{job_id}").status_code == 204
    refusal(daemon.delete(f"/v1/jobs/{job_id}"), 404)
    assert daemon.solve(example1())["status"] == "optimal"
    assert len(daemon.get("/v1/jobs").json()["jobs"]) == 1


def test_higher_priority_goes_first_and_equal_users_take_turns(start_daemon):
    daemon = start_daemon("--workers", 0)
    ann, bob = daemon.user("ann"), daemon.user("bob")
    plan = [(ann, "a1", 0), (ann, "a2", 0), (ann, "a3", 0), (ann, "low", -1)]
    plan += [(bob, "b1", 0), (bob, "b2", 0), (bob, "high", 5)]
    names = {user.submit(example1(), priority=rank)["id"]: name for user, name, rank in plan}
    daemon.flags = ["--workers", "1"]
    daemon.restart()
    eventually(lambda: len(daemon.log("worker_assigned")) == len(plan))
    order = [names[entry["job"]] for entry in daemon.log("worker_assigned")]
    assert order == ["high", "a1", "b1", "a2", "b2", "a3", "low"]


def test_an_idempotency_key_gives_the_same_job(start_daemon):
    daemon = start_daemon("--workers", 0, "--max-queue", 2)
    ann, bob = daemon.user("ann"), daemon.user("bob")

    def submit(user, query="", problem=None):
        headers = {"Idempotency-Key": "k'1"}
        return user.post(f"/v1/jobs{query}", json=problem or example1(), headers=headers)

    first = submit(ann).json()["id"]
    assert submit(bob).json()["id"] != first
    daemon.kill()
    daemon.start()
    assert submit(ann, "?wait=0.01").json()["id"] == first
    for changed in (submit(ann, "?threads=1"), submit(ann, problem=example1(name="other"))):
        assert first in refusal(changed, 422)


def test_the_page_is_served_under_a_strict_policy(shared_daemon):
    reply = shared_daemon.get("/")
    assert reply.headers["Content-Type"].startswith("text/html")
    policy = reply.headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy and "unsafe" not in policy
    again = shared_daemon.get("/", headers={"If-None-Match": reply.headers["ETag"]})
    assert (again.status_code, again.content) == (304, b"")
