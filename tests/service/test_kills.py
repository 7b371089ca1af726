"""kill -9 at random moments under load. For a longer run: KILLS=200 scripts/test -s -k kill_9"""

import itertools
import os
import random
import socket
import sqlite3
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import requests

from support.daemon import ENDED, Client, eventually
from support.problems import EXAMPLE1_OPTIMUM, endless, example1

KILLS = int(os.environ.get("KILLS", "12"))
SLOW = endless(time_limit=0.1)


class Load:
    """Clients that retry with an Idempotency-Key, and remember all that they were told."""

    def __init__(self, url):
        self.url = url
        self.stop = threading.Event()
        self.names = {}
        self.ended = {}
        self.deleted = set()

    def until_answered(self, client, method, path, **arguments):
        def attempt():
            try:
                return [client.request(method, path, **arguments)]
            except requests.RequestException:
                return None

        return eventually(attempt)[0]

    def note(self, reply):
        assert reply.status_code in (200, 202), reply.text
        job = reply.json()
        if job["state"] in ENDED:
            assert self.ended.setdefault(job["id"], job) == job
        return job["id"]

    def run(self, seed):
        client, rng = Client(self.url), random.Random(seed)
        for number in itertools.takewhile(lambda _: not self.stop.is_set(), range(50_000)):
            name = f"{seed}-{number}"
            problem = (SLOW if rng.random() < 0.05 else example1()) | {"name": name}
            path = f"/v1/jobs?wait={rng.choice([0, 0, 0.5])}"
            headers = {"Idempotency-Key": name}
            job_id = self.note(
                self.until_answered(client, "POST", path, json=problem, headers=headers)
            )
            self.names[job_id] = name
            luck = rng.random()
            if luck < 0.1:
                self.note(self.until_answered(client, "POST", f"/v1/jobs/{job_id}/cancel"))
            elif luck < 0.15:
                reply = self.until_answered(client, "DELETE", f"/v1/jobs/{job_id}")
                assert reply.status_code in (204, 404)
                self.deleted.add(job_id)


def all_jobs(daemon):
    query = {"limit": 1000}
    while True:
        page = daemon.get("/v1/jobs", params=query).json()
        yield from page["jobs"]
        if not page["next"]:
            return
        query["cursor"] = page["next"]


def assert_database_is_sound(path):
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        assert database.execute("PRAGMA foreign_key_check").fetchall() == []
        counted = dict(database.execute("SELECT state, count(*) FROM jobs GROUP BY state"))
        assert dict(database.execute("SELECT * FROM job_counts WHERE count")) == counted


def test_kill_9_loses_no_acknowledged_job_and_ends_each_once(daemon):
    load, rng = Load(daemon.url), random.Random(5)
    with ThreadPoolExecutor(4) as threads:
        clients = [threads.submit(load.run, seed) for seed in range(4)]
        try:
            for _ in range(KILLS):
                before = len(load.names)
                eventually(lambda before=before: len(load.names) > before)
                time.sleep(rng.uniform(0, 0.15))
                daemon.kill()
                daemon.start()
        finally:
            load.stop.set()
        for client in clients:
            client.result()

    kept = {job_id: name for job_id, name in load.names.items() if job_id not in load.deleted}
    for job_id in kept:
        job = daemon.finish(job_id)
        assert job == load.ended.get(job_id, job)
        assert job["state"] == "done" or (job["state"], job["cancel_requested"]) == (
            "cancelled",
            True,
        )
        if job["result"]["status"] == "optimal":
            assert job["result"]["objective"] == pytest.approx(EXAMPLE1_OPTIMUM, abs=1e-5)
    stored = list(all_jobs(daemon))
    assert {job["id"]: job["name"] for job in stored} == kept
    daemon.stop()
    endings = Counter(entry["job"] for entry in daemon.log("job") if entry["transition"] == "ended")
    assert set(endings.values()) == {1}
    assert_database_is_sound(daemon.data / "ratiod.db")
    resumed = sum(job["attempts"] > 1 for job in stored)
    print(f"{KILLS} kills: {len(load.names)} jobs acknowledged, {resumed} resumed, none lost")


def test_a_restart_waits_for_a_port_that_is_about_to_be_free(daemon):
    url = daemon.url
    daemon.stop()
    with socket.create_server(("127.0.0.1", int(url.rsplit(":", 1)[1]))) as holder:
        threading.Timer(0.5, holder.close).start()
        daemon.start()
    assert daemon.url == url
