"""The data folder: its lock, its versions, backups and retention."""

import json
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from support.daemon import Client, eventually, run_program
from support.database import assert_database_is_sound
from support.paths import ROOT
from support.problems import EXAMPLE1_OPTIMUM, endless, example1

MIGRATIONS = sorted((ROOT / "migrations").glob("*.sql"))
RELEASES = Path(__file__).parent / "releases"


def contents(folder):
    """Leaves out SQLite's scratch files while they hold no data."""
    files = (file for file in folder.iterdir() if not file.name.endswith("-shm"))
    return {file.name: file.read_bytes() for file in files if file.stat().st_size}


def run_sql(folder, script):
    folder.mkdir(exist_ok=True)
    with closing(sqlite3.connect(folder / "ratiod.db")) as database:
        database.executescript(script)


def serve(folder):
    return run_program("serve", "--listen", "127.0.0.1:0", "--data", folder)


def test_a_second_daemon_is_refused_and_changes_nothing(start_daemon):
    daemon = start_daemon("--workers", 0)
    job = daemon.submit(example1())
    before = contents(daemon.data)
    second = serve(daemon.data)
    assert second.returncode == 1 and "another daemon" in second.stderr
    assert contents(daemon.data) == before
    assert daemon.job(job["id"]) == job


def test_a_database_from_a_newer_release_is_refused_untouched(daemon):
    daemon.solve(example1())
    daemon.stop()
    run_sql(daemon.data, f"PRAGMA user_version = {len(MIGRATIONS) + 1}")
    before = contents(daemon.data)
    for done in (serve(daemon.data), daemon.command("token", "create", "ann")):
        assert done.returncode == 1 and "newer release" in done.stderr
    assert contents(daemon.data) == before


def test_another_programs_database_is_refused_untouched(tmp_path):
    run_sql(tmp_path, "CREATE TABLE recipes (name)")
    before = contents(tmp_path)
    assert "not a ratiod database" in serve(tmp_path).stderr
    assert contents(tmp_path) == before


def test_migrations_are_numbered_without_gaps():
    assert [int(file.name[:3]) for file in MIGRATIONS] == list(range(1, len(MIGRATIONS) + 1))


@pytest.mark.parametrize("version", range(1, len(MIGRATIONS)))
def test_each_earlier_schema_is_upgraded(start_daemon, tmp_path, version):
    script = "".join(file.read_text() for file in MIGRATIONS[:version])
    run_sql(
        tmp_path / "old",
        f"{script} PRAGMA application_id={0x52415449}; PRAGMA user_version={version}",
    )
    daemon = start_daemon("--data", tmp_path / "old")
    assert daemon.solve(example1())["status"] == "optimal"
    assert run_program("token", "create", "ann", "--data", tmp_path / "old").returncode == 0


def test_a_released_database_keeps_working(start_daemon, tmp_path):
    """The dump has ann's token, a job that is done, and one that was running."""
    run_sql(tmp_path / "old", (RELEASES / "0.1.0.sql").read_text())
    ann = Client(start_daemon("--data", tmp_path / "old").url, "token-of-ann")
    interrupted, done = ann.get("/v1/jobs").json()["jobs"]
    assert (done["state"], done["attempts"]) == ("done", 1)
    assert ann.finish(interrupted["id"])["attempts"] == 2
    for job in (done, interrupted):
        assert ann.job(job["id"])["result"]["objective"] == pytest.approx(
            EXAMPLE1_OPTIMUM, abs=1e-5
        )


def rows_by_table(folder):
    with closing(sqlite3.connect(folder / "ratiod.db")) as database:
        database.row_factory = sqlite3.Row
        tables = database.execute("SELECT name FROM sqlite_schema WHERE type = 'table'").fetchall()
        return {
            name: list(map(dict, database.execute(f"SELECT * FROM {name} ORDER BY 1, 2")))
            for (name,) in tables
        }


def assert_rows_are_kept(before, after):
    for table, rows in before.items():
        assert [new | old for old, new in zip(rows, after[table], strict=True)] == after[table]


def test_a_released_database_opens_whole_and_its_jobs_gain_what_is_new(start_daemon, tmp_path):
    folder = tmp_path / "old"
    run_sql(folder, (RELEASES / "0.1.0-busy.sql").read_text())
    before = rows_by_table(folder)
    daemon = start_daemon("--data", folder, "--workers", 0)
    assert_rows_are_kept(before, rows_by_table(folder))

    ann, bob = (Client(daemon.url, f"token-of-{name}") for name in ("ann", "bob"))
    jobs = {job["name"]: job for user in (ann, bob) for job in user.get("/v1/jobs").json()["jobs"]}
    assert [jobs[name]["queue_position"] for name in ("urgent", "wide", "last")] == [1, 2, 3]
    body = b"minimize x + 1/x\nsubject to\n0.1 <= x <= 5\n"
    again = ann.post("/v1/jobs?priority=2", data=body, headers={"Idempotency-Key": "first"})
    assert again.json()["id"] == jobs[None]["id"]

    daemon.flags = ["--data", str(folder)]
    daemon.restart()
    limited = jobs["limited"]
    result = ann.post(f"/v1/jobs/{limited['id']}/continue?node_limit=none&wait=60").json()["result"]
    assert result["status"] == "optimal" and result["nodes"] > limited["result"]["nodes"]
    assert [ann.finish(jobs[name]["id"])["state"] for name in ("wide", "last")] == ["done"] * 2
    daemon.stop()
    assert_database_is_sound(folder / "ratiod.db")


@pytest.fixture
def second_release(tmp_path):
    run_sql(tmp_path / "old", (RELEASES / "0.2.0.sql").read_text())
    return tmp_path / "old"


def test_the_second_releases_rows_are_kept_but_for_made_up_gaps_and_revoked_links(second_release):
    before = rows_by_table(second_release)
    assert all(before.values())
    assert run_program("token", "list", "--data", second_release).returncode == 0
    after = rows_by_table(second_release)
    for job in before["jobs"] + after["jobs"]:
        job["options"] = json.loads(job["options"])
    for job in before["jobs"]:
        if not job.pop("abs_gap_given"):
            job["options"]["abs_gap"] = None
    (revoked,) = (job for job in before["jobs"] if job["owner"] == "eve")
    revoked["shared"] = 0
    before["links"] = [link for link in before["links"] if link["job"] != revoked["number"]]
    assert_rows_are_kept(before, after)
    assert "abs_gap_given" not in after["jobs"][0]


def test_the_second_releases_tokens_links_jobs_and_batches_go_on(start_daemon, second_release):
    daemon = start_daemon("--data", second_release)
    ann, ops, eve = (Client(daemon.url, f"token-of-{name}") for name in ("ann", "ops", "eve"))
    jobs = {job["name"]: job for job in ops.pages("/v1/jobs", "jobs")}
    gaps = [jobs[name]["options"]["abs_gap"] for name in ("keyed", "gap given", "tight", "failed")]
    assert gaps == [None, 1e-6, 1e-9, 0]
    assert eve.get("/v1/jobs").status_code == 401
    assert ann.post("/v1/jobs?priority=6", json=example1()).status_code == 403
    body = b"minimize x + 1/x\nsubject to\n0.1 <= x <= 5\n"
    again = ann.post(
        "/v1/jobs?priority=2&name=keyed", data=body, headers={"Idempotency-Key": "first"}
    )
    assert again.json()["id"] == jobs["keyed"]["id"]
    for name in ("before tokens", "keyed", "cancelled"):
        assert daemon.get(f"/shared?key=link-to-{name}").json()["id"] == jobs[name]["id"]
    assert daemon.get("/shared?key=link-to-left").status_code == 404

    assert ops.await_incumbent(jobs["running"]["id"])["attempts"] == 3
    ops.post(f"/v1/jobs/{jobs['running']['id']}/cancel")
    for name in ("wide", "tight", "listed"):
        assert ops.finish(jobs[name]["id"])["result"]["objective"] == pytest.approx(2)
    for name, wanted in {"swept": [0.2 / 1.01, 0.8, 1], "waiting": [0.8, 2]}.items():
        ann.batch(jobs[name]["batch"], wait=60)
        results = ann.batch_results(jobs[name]["batch"])
        assert [each["result"]["objective"] for each in results] == pytest.approx(wanted)
    assert ann.solve(ann.get(f"/v1/jobs/{jobs['form']['id']}/problem").content)["objective"] == 5
    sequel = ann.post(f"/v1/jobs/{jobs['limited']['id']}/continue?node_limit=none&wait=60").json()
    assert sequel["result"]["objective"] == pytest.approx(EXAMPLE1_OPTIMUM, abs=1e-5)

    run_program("token", "revoke", "ann", "--data", second_release)
    assert daemon.get("/shared?key=link-to-keyed").status_code == 404
    daemon.stop()
    assert_database_is_sound(second_release / "ratiod.db")


def test_what_another_release_claimed_is_proven_again(start_daemon, second_release):
    """Its bound is made false here: the optimum lies beyond it."""
    run_sql(
        second_release,
        "UPDATE jobs SET latest_point = json_set(latest_point, '$.bound', 4.060805)"
        " WHERE name = 'limited'",
    )
    daemon = start_daemon("--data", second_release)
    ops = Client(daemon.url, "token-of-ops")
    jobs = {job["name"]: job for job in ops.pages("/v1/jobs", "jobs")}
    ops.post(f"/v1/jobs/{jobs['running']['id']}/cancel")
    sequel = ops.post(f"/v1/jobs/{jobs['limited']['id']}/continue?node_limit=1&wait=60").json()
    assert sequel["result"]["objective"] >= jobs["limited"]["result"]["objective"] - 1e-9
    assert sequel["result"]["bound"] >= EXAMPLE1_OPTIMUM - 1e-6


def test_a_backup_taken_under_load_restores(daemon, start_daemon, tmp_path):
    token = daemon.create_token("ann")
    ann = Client(daemon.url, token)
    done, running = ann.submit(example1(), wait=60), ann.submit(endless())
    ann.await_incumbent(running["id"])
    restored = tmp_path / "restored"
    restored.mkdir()
    with ThreadPoolExecutor(1) as background:
        backup = background.submit(daemon.command, "backup", restored / "ratiod.db")
        while not backup.done():
            ann.submit(example1(), wait=60)
    assert backup.result().returncode == 0, backup.result().stderr
    assert [file.stat().st_mode & 0o777 for file in restored.iterdir()] == [0o600]
    assert "exists" in daemon.command("backup", restored / "ratiod.db").stderr
    daemon.stop()

    ann = Client(start_daemon("--data", restored).url, token)
    assert ann.job(done["id"]) == done
    assert ann.await_incumbent(running["id"])["attempts"] == 2


def test_retention_deletes_only_jobs_that_have_ended(daemon):
    old = daemon.submit(example1(), wait=60)["id"]
    running = daemon.submit(endless())["id"]
    daemon.flags = ["--retention", "1h"]
    daemon.restart()
    daemon.await_incumbent(running)
    assert daemon.job(old)["state"] == "done"
    daemon.flags = ["--retention", "0.2s"]
    daemon.restart()
    daemon.submit(example1())
    eventually(lambda: [job["id"] for job in daemon.get("/v1/jobs").json()["jobs"]] == [running])
