"""Batches and sweeps, and models that come with their data."""

import csv
import io
import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from support.daemon import eventually, refusal
from support.database import assert_database_is_sound
from support.problems import endless, endless_batch, example1, laborious

MODEL = "param cap\nparam gain = 1\nmaximize gain*x/(1 + x)\nsubject to\n0 <= x <= cap\n"


def optimum(cap, gain=1):
    return pytest.approx(gain * cap / (1 + cap), rel=1e-5)


def test_a_sweep_gives_every_combination_in_order(shared_daemon):
    request = {"model": MODEL, "name": "caps", "sweep": {"cap": [1, 2, 3], "gain": [1, 10]}}
    reply = shared_daemon.post("/v1/batches?wait=60&priority=2&time_limit=9", json=request)
    batch = reply.json()
    assert (reply.status_code, reply.headers["Location"]) == (200, f"/v1/batches/{batch['id']}")
    assert (batch["name"], batch["total"], batch["counts"]["done"]) == ("caps", 6, 6)
    rows = shared_daemon.batch_results(batch["id"], limit=4)
    assert [row["case"] for row in rows] == [
        {"cap": cap, "gain": gain} for cap in (1, 2, 3) for gain in (1, 10)
    ]
    for row in rows:
        assert row["result"]["objective"] == optimum(**row["case"])
    job = shared_daemon.job(rows[-1]["job"])
    assert (job["batch"], job["name"], job["priority"]) == (batch["id"], "caps", 2)
    assert job["options"]["time_limit"] == 9 and job["result"] == rows[-1]["result"]
    alone = shared_daemon.get(f"/v1/jobs/{job['id']}/problem")
    assert alone.headers["Content-Type"] == "application/json"
    assert shared_daemon.solve(alone.content)["objective"] == optimum(3, 10)


def test_cases_problems_and_forms(shared_daemon):
    def objectives(reply):
        assert reply.status_code == 200, reply.text
        rows = shared_daemon.batch_results(reply.json()["id"])
        return [row["result"]["objective"] for row in rows]

    path = "/v1/batches?wait=60"
    cases = {"model": MODEL, "data": {"cap": 1}, "cases": [{}, {"cap": 4}]}
    assert objectives(shared_daemon.post(path, json=cases)) == [optimum(1), optimum(4)]
    form = {"model": ("m.txt", MODEL), "gain": (None, "2"), "sweep": (None, '{"cap": [1, 4]}')}
    assert objectives(shared_daemon.post(path, files=form)) == [optimum(1, 2), optimum(4, 2)]
    problems = [{"name": "own", "objective": "(x - 1)^2 + 2"}, {"objective": "(x - 1)^2 + 3"}]
    reply = shared_daemon.post(f"{path}&name=all", json={"problems": problems})
    assert objectives(reply) == pytest.approx([2, 3])
    listed = shared_daemon.get("/v1/jobs", params={"batch": reply.json()["id"]}).json()["jobs"]
    assert [job["name"] for job in listed] == ["all", "own"]


def test_one_job_from_a_form_or_with_a_format(shared_daemon):
    form = {"model": ("m.txt", MODEL), "cap": (None, "3")}
    headers = {"Idempotency-Key": "a form"}
    first, again = (
        shared_daemon.post("/v1/jobs?wait=60", files=form, headers=headers).json() for _ in range(2)
    )
    assert first == again and first["result"]["objective"] == optimum(3)
    assert shared_daemon.post("/v1/validate", files=form).json()["variables"][0]["upper"] == 3

    either = "Minimize\n x\nSubject To\n c: x >= -2\nEnd\n"
    for name, least in [("lp", 0), ("text", -2)]:
        assert shared_daemon.solve(either, format=name)["objective"] == pytest.approx(
            least, abs=1e-5
        )
        assert (
            shared_daemon.post(f"/v1/validate?format={name}", data=either).json()["format"] == name
        )
    assert "gams" in shared_daemon.post("/v1/jobs?format=gams", data=either).json()["detail"]


def test_one_bad_case_stores_nothing(start_daemon):
    daemon = start_daemon("--workers", 0, "--max-queue", 4, "--max-threads", 1)
    reply = daemon.post("/v1/batches", json={"model": MODEL, "cases": [{"cap": 1}, {"gain": 2}]})
    assert "cap" in refusal(reply, 422) and reply.json()["case"] == 1
    wide = {"problems": [example1(), example1(options={"threads": 2})]}
    reply = daemon.post("/v1/batches", json=wide)
    assert "--max-threads" in refusal(reply, 413) and reply.json()["case"] == 1
    refusal(daemon.post("/v1/batches", json={"problems": [example1()] * 5}), 413)
    refusal(daemon.post("/v1/batches", json=example1()), 422)
    assert daemon.get("/v1/jobs").json()["jobs"] == []

    three = {"problems": [example1()] * 3}
    daemon.submit_batch(three)
    assert "--max-queue" in refusal(daemon.post("/v1/batches", json=three), 429)
    assert daemon.metric('ratiod_jobs{state="queued"}') == 3
    assert daemon.metric("ratiod_jobs_submitted_total") == 3


def test_a_case_of_a_large_model_that_was_not_checked_fails_alone(start_daemon):
    daemon = start_daemon("--workers", 0)
    model = (
        "let s = sum(y[i] for i in 1..500)\nmin x/(a - 500) + 0*sum(s for j in 1..1000)\n"
        "1 <= x <= 2\n0 <= y[i] <= 1 for i in 1..500\nname wide"
    )
    batch = daemon.submit_batch({"model": model, "sweep": {"a": "1:502"}}, time_limit=7)
    jobs = list(daemon.pages("/v1/jobs", "jobs", batch=batch["id"], limit=1000))
    assert [(job["name"], job["options"]["time_limit"]) for job in jobs] == [("wide", 7)] * 502
    daemon.post(f"/v1/batches/{batch['id']}/cancel")
    daemon.flags = []
    daemon.restart()
    good, bad = (daemon.post(f"/v1/jobs/{job['id']}/continue?wait=60").json() for job in jobs[1:3])
    assert good["result"]["objective"] == pytest.approx(1)
    assert bad["state"] == "failed" and "zero" in bad["error"]


def test_a_worker_keeps_no_batchs_data_for_the_next(start_daemon):
    daemon = start_daemon("--workers", 1)
    model = "max plants.gain[unit]*x\n0 <= x <= 1"
    for gains in ([1, 2], [3, 4], [1, 2]):
        tables = {"plants": "plant,gain\nNorth,{}\nSouth,{}\n".format(*gains)}
        request = {"model": model, "tables": tables, "sweep": {"unit": "keys(plants)"}}
        rows = daemon.batch_results(daemon.submit_batch(request, wait=60)["id"])
        assert [row["case"]["unit"] for row in rows] == ["North", "South"]
        assert [row["result"]["objective"] for row in rows] == pytest.approx(gains)
        daemon.delete(f"/v1/batches/{daemon.job(rows[0]['job'])['batch']}")


def test_an_ambiguous_sweep_is_refused_as_json_and_as_a_form(shared_daemon):
    as_json = {"json": {"model": MODEL, "sweep": {"cap": "1,000,2,000"}}}
    as_form = {"files": {"model": MODEL, "sweep": (None, "cap=0,5,1,5")}}
    for request in (as_json, as_form):
        assert "ambiguous" in refusal(shared_daemon.post("/v1/batches", **request), 422)


def test_an_idempotency_key_gives_the_same_batch_even_when_the_queue_is_full(start_daemon):
    daemon = start_daemon("--workers", 0, "--max-queue", 2)

    def post(caps):
        request = {"model": MODEL, "sweep": {"cap": caps}}
        return daemon.post("/v1/batches", json=request, headers={"Idempotency-Key": "k"})

    first = post([1, 2]).json()
    daemon.kill()
    daemon.start()
    assert post([1, 2]).json() == first
    assert first["id"] in refusal(post([1, 3]), 422)


def test_the_model_is_stored_once_and_goes_with_its_last_job(start_daemon):
    daemon = start_daemon("--workers", 0)
    model = MODEL + "# filler\n" * 12_000
    batch = daemon.submit_batch({"model": model, "sweep": {"cap": list(range(1, 251))}})["id"]
    first = daemon.batch_results(batch)[0]["job"]
    daemon.post(f"/v1/jobs/{first}/cancel")
    sequel = daemon.post(f"/v1/jobs/{first}/continue").json()
    daemon.restart()
    assert (daemon.data / "ratiod.db").stat().st_size < 6 * len(model)

    assert daemon.delete(f"/v1/batches/{batch}").status_code == 204
    assert "batch" in refusal(daemon.get(f"/v1/batches/{batch}"), 404)
    assert [job["id"] for job in daemon.get("/v1/jobs").json()["jobs"]] == [sequel["id"]]
    assert daemon.get(f"/v1/jobs/{sequel['id']}/problem").json()["model"] == model
    daemon.delete(f"/v1/jobs/{sequel['id']}")
    daemon.stop()
    assert daemon.query("SELECT count(*) FROM shared_parts") == [(0,)]


def test_a_deletion_that_a_kill_cut_short_is_finished_at_the_next_start(start_daemon):
    daemon = start_daemon("--workers", 0)
    daemon.submit_batch({"problems": [example1()] * 3})
    daemon.kill()
    daemon.query("UPDATE batches SET deleting = 1")
    assert daemon.start().get("/v1/jobs").json()["jobs"] == []


def test_cancel_delete_and_who_may(daemon):
    ann, bob = daemon.user("ann"), daemon.user("bob")
    batch = ann.submit_batch({"problems": [example1(), *[endless()] * 3]})["id"]
    eventually(lambda: ann.batch(batch)["counts"]["queued"] == 1)
    assert ann.batch(batch, wait=0.05)["finished_at"] is None
    for method, tail in [("GET", ""), ("GET", "/results"), ("POST", "/cancel"), ("DELETE", "")]:
        refusal(bob.request(method, f"/v1/batches/{batch}{tail}"), 404)
    ended = ann.post(f"/v1/batches/{batch}/cancel").json()
    assert ended["counts"] == {"queued": 0, "running": 0, "done": 1, "cancelled": 3, "failed": 0}
    assert ended["finished_at"] and ann.post(f"/v1/batches/{batch}/cancel").json() == ended
    ann.delete(f"/v1/jobs/{ann.batch_results(batch)[0]['job']}")
    assert ann.batch(batch)["total"] == 3

    batch = ann.submit_batch(endless_batch(3))["id"]
    with ThreadPoolExecutor(1) as background:
        waiting = background.submit(
            daemon.user("root", admin=True).get, f"/v1/batches/{batch}?wait=60"
        )
        eventually(lambda: ann.batch(batch)["counts"]["running"] == 2)
        assert ann.delete(f"/v1/batches/{batch}").status_code == 204
        refusal(waiting.result(30), 404)
    assert bob.submit(example1(), wait=30)["state"] == "done"


def test_quick_cases_in_streaks_end_as_they_would_alone_and_the_others_get_proper_attempts(daemon):
    rng = random.Random(3)
    odd = [endless(time_limit=0.05), laborious(node_limit=3), example1(options={"threads": 2})]
    quick = [{"objective": f"(x - {k})^2 + {k}", "constraints": ["x <= 400"]} for k in range(300)]
    problems = [rng.choice(odd) if rng.random() < 0.04 else problem for problem in quick]
    daemon.flags = ["--max-threads", "2"]
    daemon.restart()
    batch = daemon.submit_batch({"problems": problems}, wait=60)["id"]
    rows = daemon.batch_results(batch)
    for k, (problem, row) in enumerate(zip(problems, rows, strict=True)):
        job = daemon.job(row["job"])
        assert (job["state"], job["attempts"]) == ("done", 1)
        assert job["created_at"] <= job["started_at"] <= job["finished_at"]
        assert job["progress"]["bound"] == job["result"]["bound"]
        if problem in odd:
            assert daemon.transitions(job["id"]) == ["started", "ended"]
        else:
            assert job["result"]["objective"] == pytest.approx(k, abs=1e-3)
    last = daemon.job(rows[-1]["job"])
    assert daemon.get(f"/v1/jobs/{last['id']}/progress").json()["points"][-1] == last["progress"]
    daemon.stop()
    assert_database_is_sound(daemon.data / "ratiod.db")


def test_a_batch_takes_turns_with_other_users_jobs(start_daemon):
    daemon = start_daemon("--workers", 0)
    ann, bob = daemon.user("ann"), daemon.user("bob")
    batch = ann.submit_batch({"model": MODEL, "sweep": {"cap": list(range(1, 21))}})["id"]
    for _ in range(3):
        bob.submit(example1())
    daemon.flags = ["--workers", "1"]
    daemon.restart()
    assert ann.batch(batch, wait=60)["counts"]["done"] == 20
    ended = [entry["user"] for entry in daemon.log("job") if entry["transition"] == "ended"]
    assert ended[:6] == ["ann", "bob"] * 3


def test_a_user_held_by_a_quota_does_not_slow_anothers_batch(daemon):
    ann, bob = daemon.user("ann", "--max-running", 0), daemon.user("bob")
    ann.submit(example1())
    batch = bob.submit_batch({"model": MODEL, "sweep": {"cap": list(range(1, 401))}}, wait=60)
    assert batch["counts"]["done"] == 400
    assert len(daemon.log("worker_assigned")) < 400


def test_csv_has_every_row_and_keeps_text_as_text(shared_daemon):
    cases = [{"cap": cap, "note": "=1+1"} for cap in range(1, 302)]
    batch = shared_daemon.submit_batch({"model": MODEL, "cases": cases}, wait=60)["id"]
    reply = shared_daemon.get(f"/v1/batches/{batch}/results?format=csv")
    assert reply.headers["Content-Type"] == "text/csv; charset=utf-8"
    rows = list(csv.DictReader(io.StringIO(reply.content.decode("utf-8-sig"))))
    assert [row["job"] for row in rows] == [
        row["job"] for row in shared_daemon.batch_results(batch)
    ]
    for cap, row in enumerate(rows, 1):
        assert (float(row["cap"]), float(row["objective"])) == (cap, optimum(cap))
        assert row["note"].endswith("=1+1") and not row["note"].startswith("=")
    assert "format" in refusal(shared_daemon.get(f"/v1/batches/{batch}/results?format=xls"), 400)


def test_a_batch_expires_whole_once_its_last_job_has_ended(start_daemon):
    daemon = start_daemon("--retention", "0.1s")
    batch = daemon.submit_batch({"problems": [example1(), endless()]})["id"]
    eventually(lambda: daemon.batch(batch)["counts"]["done"])
    alone = daemon.submit(example1())["id"]
    eventually(lambda: daemon.get(f"/v1/jobs/{alone}").status_code == 404)
    assert daemon.batch(batch)["total"] == 2
    daemon.post(f"/v1/batches/{batch}/cancel")
    eventually(lambda: daemon.get("/v1/jobs").json()["jobs"] == [])


def test_checking_a_long_batch_holds_up_nobody_and_stops_if_its_client_leaves(daemon):
    body = json.dumps(endless_batch(100_000)).encode()
    with daemon.connect() as slow:
        head = (
            f"POST /v1/batches HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        slow.sendall(head.encode() + body)
        for _ in range(3):
            assert daemon.solve(example1())["status"] == "optimal"
    eventually(lambda: [entry for entry in daemon.log("request") if "batches" in entry["path"]])
    assert daemon.metric("ratiod_jobs_submitted_total") == 3
