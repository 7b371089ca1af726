"""Several users on one daemon: quotas, turns, places for threads, filters and bulk cancels."""

import random

import pytest

from support.daemon import Client, eventually, refusal
from support.problems import endless, endless_batch, example1


def ids_of(client, **query):
    reply = client.get("/v1/jobs", params=query)
    assert reply.status_code == 200, reply.text
    return [job["id"] for job in reply.json()["jobs"]]


def state_of(client, job_id):
    return client.job(job_id)["state"]


def await_running(client, job_id):
    eventually(lambda: state_of(client, job_id) == "running")


def set_quota(daemon, name, *flags):
    done = daemon.command("token", "set", name, *flags)
    assert done.returncode == 0, done.stderr


@pytest.mark.unsanitized
def test_a_thousand_long_jobs_under_a_quota_leave_room_for_another_user(daemon):
    ann, bob = daemon.user("ann", "--max-running", 1), daemon.user("bob")
    batch = ann.submit_batch(endless_batch(1000))["id"]
    eventually(lambda: ann.batch(batch)["counts"]["running"])
    assert bob.submit(example1(), wait=30)["state"] == "done"
    assert ann.batch(batch)["counts"]["queued"] == 999

    set_quota(daemon, "ann", "--max-running", "none")
    eventually(lambda: ann.batch(batch)["counts"]["running"] == 2)
    assert ann.post(f"/v1/jobs/cancel?batch={batch}").json() == {"cancelled": 1000}
    assert ann.batch(batch)["counts"]["cancelled"] == 1000


def test_quotas_on_the_queue_and_on_priority_with_defaults_for_all(start_daemon):
    daemon = start_daemon("--workers", 0, "--user-max-queued", 1, "--user-max-priority", -1)
    ann = daemon.user("ann")
    bob = daemon.user("bob", "--max-queued=2", "--max-priority", 5)
    assert "--max-priority" in refusal(ann.post("/v1/jobs?priority=0", json=example1()), 403)
    assert ann.submit(example1())["priority"] == -1
    reply = ann.post("/v1/jobs", json=example1())
    assert "--max-queued" in refusal(reply, 429) and reply.headers["Retry-After"]

    three = {"problems": [example1()] * 3}
    assert "this alone is 3" in refusal(bob.post("/v1/batches", json=three), 413)
    assert [bob.submit(example1(), priority=5)["priority"] for _ in range(2)] == [5, 5]
    refusal(bob.post("/v1/jobs", json=example1()), 429)
    assert "max-queued=2 max-priority=5" in daemon.command("token", "list").stdout

    daemon.command("token", "revoke", "bob")
    bob = daemon.user("bob")
    set_quota(daemon, "bob", "--max-queued", "none")
    assert bob.submit(example1(), priority=5)["state"] == "queued"
    set_quota(daemon, "bob", "--max-priority", "default")
    refusal(bob.post("/v1/jobs?priority=5", json=example1()), 403)


def test_by_default_a_user_leaves_half_of_the_queues_room_to_others(start_daemon):
    daemon = start_daemon("--workers", 0, "--max-queue", 8)
    ann, bob, eve = map(daemon.user, ("ann", "bob", "eve"))

    def queue(user, count):
        return user.post("/v1/batches", json={"problems": [example1()] * count})

    assert "may queue 4 jobs" in refusal(queue(ann, 5), 413)
    assert queue(ann, 4).ok
    reply = ann.post("/v1/jobs", json=example1())
    assert "your share" in refusal(reply, 429) and reply.headers["Retry-After"]
    refusal(queue(bob, 3), 429)
    assert queue(bob, 2).ok and queue(eve, 1).ok
    refusal(queue(eve, 1), 429)
    set_quota(daemon, "ann", "--max-queued", "none")
    assert queue(ann, 1).ok
    assert "no room" in refusal(queue(ann, 1), 429)


@pytest.mark.parametrize(
    ("arguments", "status", "named"),
    [
        (["set", "nobody", "--max-running", "1"], 1, "no token named nobody"),
        (["set", "ann"], 2, "usage"),
        (["set", "ann", "--max-running", "-1"], 2, "--max-running needs"),
        (["set", "ann", "--max-priority=1e9"], 2, "--max-priority needs"),
        (["revoke", "ann", "--max-queued", "1"], 2, "usage"),
    ],
)
def test_a_bad_quota_is_named(daemon, arguments, status, named):
    daemon.create_token("ann")
    done = daemon.command("token", *arguments)
    assert done.returncode == status and named in done.stderr


def test_a_free_worker_goes_to_the_user_with_the_fewest_running(start_daemon):
    daemon = start_daemon("--workers", 3)
    ann, bob = daemon.user("ann"), daemon.user("bob")
    for _ in range(2):
        await_running(ann, ann.submit(endless())["id"])
    first = bob.submit(endless())["id"]
    await_running(bob, first)
    anns, bobs = ann.submit(endless())["id"], bob.submit(endless())["id"]
    bob.post(f"/v1/jobs/{first}/cancel")
    await_running(bob, bobs)
    assert state_of(ann, anns) == "queued"


def test_a_wide_job_takes_a_place_for_each_thread_and_narrow_ones_do_not_pass_it(start_daemon):
    daemon = start_daemon("--workers", 2, "--max-threads", 3)
    ann, bob, cy = (daemon.user(name) for name in ("ann", "bob", "cy"))
    blocker = bob.submit(endless())["id"]
    await_running(bob, blocker)
    ann.solve(example1())
    wide = ann.submit(endless(), threads=3)["id"]
    assert ann.job(wide, wait=0.5)["state"] == "queued"
    narrow = [cy.submit(endless())["id"] for _ in range(2)]
    assert cy.job(narrow[0], wait=0.2)["state"] == "queued"

    bob.post(f"/v1/jobs/{blocker}/cancel")
    await_running(ann, wide)
    assert cy.job(narrow[0], wait=0.2)["state"] == "queued"
    ann.post(f"/v1/jobs/{wide}/cancel")
    for job_id in narrow:
        await_running(cy, job_id)


@pytest.mark.parametrize(("method", "tail"), [("POST", "/cancel"), ("DELETE", "")])
def test_a_wide_job_that_leaves_the_queue_lets_the_others_go(start_daemon, method, tail):
    daemon = start_daemon("--workers", 2, "--max-threads", 2)
    ann, bob = daemon.user("ann"), daemon.user("bob")
    await_running(bob, bob.submit(endless())["id"])
    wide = ann.submit(endless(), threads=2)["id"]
    narrow = bob.submit(example1(), wait=0.2)
    assert narrow["state"] == "queued"
    assert ann.request(method, f"/v1/jobs/{wide}{tail}").ok
    assert bob.finish(narrow["id"])["state"] == "done"


def test_a_wide_job_that_waits_for_its_owners_job_holds_up_nobody_else(start_daemon):
    daemon = start_daemon("--workers", 2, "--max-threads", 2)
    ann, bob = daemon.user("ann"), daemon.user("bob")
    await_running(ann, ann.submit(endless())["id"])
    ann.submit(endless(), threads=2)
    assert bob.submit(example1(), wait=30)["state"] == "done"


@pytest.mark.parametrize("seed", range(3))
def test_queue_positions_are_the_order_in_which_one_worker_takes_the_jobs(start_daemon, seed):
    daemon, rng = start_daemon("--workers", 0), random.Random(seed)
    users, admin = [daemon.user(name) for name in "abc"], daemon.user("root", admin=True)
    for _ in range(25):
        user = rng.choice(users)
        job = user.submit(example1(), priority=rng.choice([0, 0, 0, 1]) * (user is users[0]))
        if rng.random() < 0.2:
            assert user.post(f"/v1/jobs/{job['id']}/cancel").json()["queue_position"] is None
    listed = admin.get("/v1/jobs?state=queued").json()["jobs"]
    assert [admin.job(job["id"]) for job in listed] == listed
    listed.sort(key=lambda job: job["queue_position"])
    assert [job["queue_position"] for job in listed] == list(range(1, len(listed) + 1))

    daemon.flags = ["--workers", "1"]
    daemon.restart()
    eventually(lambda: len(daemon.log("worker_assigned")) == len(listed))
    started = [entry["job"] for entry in daemon.log("worker_assigned")]
    assert sorted(started) == sorted(job["id"] for job in listed)
    urgent = [job["id"] for job in listed if job["priority"]]
    assert started[: len(urgent)] == urgent
    if not urgent:
        assert started == [job["id"] for job in listed]


def test_filters(daemon):
    ann, bob, admin = daemon.user("ann"), daemon.user("bob"), daemon.user("root", admin=True)
    solved = ann.submit(example1(name="Plan 100%_a"), wait=60)["id"]
    refuted = ann.submit(example1(name="plan b", constraints=["x1 + x2 <= 1"]), wait=60)["id"]
    bobs = bob.submit(example1(name="plan c"), wait=60)["id"]
    batch = ann.submit_batch({"problems": [example1()] * 2}, wait=60)["id"]
    cases = [row["job"] for row in ann.batch_results(batch)][::-1]

    assert ids_of(ann, name="PLAN") == [refuted, solved]
    assert ids_of(ann, name="%_") == [solved]
    assert ids_of(ann, status="infeasible", state="done") == [refuted]
    assert ids_of(ann, batch=batch) == ids_of(admin, batch=batch, owner="ann") == cases
    assert ids_of(admin, owner="bob") == ids_of(bob, owner="bob") == [bobs]
    assert ids_of(bob, owner="ann") == ids_of(bob, batch=batch) == ids_of(ann, batch="x") == []
    assert ids_of(admin, name="plan", status="optimal") == [bobs, solved]
    assert "time_limit" in refusal(ann.get("/v1/jobs?status=done"), 400)


def test_a_bulk_cancel_takes_only_the_callers_jobs_that_match(start_daemon):
    daemon = start_daemon("--workers", 1)
    ann, bob, admin = daemon.user("ann"), daemon.user("bob"), daemon.user("root", admin=True)
    running = ann.submit(endless(), name="old 1")["id"]
    ann.await_incumbent(running)
    queued, kept = (ann.submit(endless(), name=name)["id"] for name in ("old 2", "new"))
    bobs = bob.submit(endless(), name="old 3")["id"]

    for query in ("", "?name=", "?owner="):
        assert "at least one" in refusal(ann.post(f"/v1/jobs/cancel{query}"), 400)
    assert bob.post("/v1/jobs/cancel?owner=ann").json() == {"cancelled": 0}
    assert admin.post("/v1/jobs/cancel?name=old").json() == {"cancelled": 0}
    assert ann.post("/v1/jobs/cancel?name=old").json() == {"cancelled": 2}
    assert ids_of(admin, state="cancelled") == [queued, running]
    assert ann.job(running)["result"]["solution"]
    assert admin.post("/v1/jobs/cancel?owner=bob").json() == {"cancelled": 1}
    assert state_of(bob, bobs) == "cancelled" and state_of(ann, kept) != "cancelled"
    refusal(ann.get("/v1/jobs/cancel"), 405)
    refusal(Client(daemon.url).post("/v1/jobs/cancel?state=queued"), 401)
