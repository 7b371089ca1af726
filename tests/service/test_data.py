"""The data folder: its lock, its versions, backups, retention and a full disk."""

import os
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import pytest

from support.daemon import Client, eventually, refusal, run_program
from support.paths import ROOT
from support.problems import EXAMPLE1_OPTIMUM, endless, example1

MIGRATIONS = sorted((ROOT / "migrations").glob("*.sql"))
RELEASES = sorted((Path(__file__).parent / "releases").glob("*.sql"))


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


@pytest.mark.parametrize("dump", RELEASES, ids=lambda file: file.stem)
def test_a_released_database_keeps_working(start_daemon, tmp_path, dump):
    """Each dump has ann's token, a job that is done, and one that was running."""
    run_sql(tmp_path / "old", dump.read_text())
    ann = Client(start_daemon("--data", tmp_path / "old").url, "token-of-ann")
    interrupted, done = ann.get("/v1/jobs").json()["jobs"]
    assert (done["state"], done["attempts"]) == ("done", 1)
    assert ann.finish(interrupted["id"])["attempts"] == 2
    for job in (done, interrupted):
        assert ann.job(job["id"])["result"]["objective"] == pytest.approx(
            EXAMPLE1_OPTIMUM, abs=1e-5
        )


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


@pytest.fixture
def on_small_disk(start_daemon, tmp_path):
    """Starts a daemon whose folder is a 16 MiB file system that only it has mounted."""
    if subprocess.run(["unshare", "-Urm", "true"], capture_output=True).returncode:
        pytest.skip("this machine allows no mount namespaces")
    disk = tmp_path / "disk"
    disk.mkdir()
    mount = ["unshare", "-Urm", "sh", "-c", 'mount -t tmpfs -o size=16m none "$0" && exec "$@"']

    def start(*flags):
        daemon = start_daemon("--data", disk, *flags, wrapper=[*mount, disk])
        return daemon, Path(f"/proc/{daemon.process.pid}/root{disk}")

    return start


def fill(path):
    with path.open("wb", buffering=0) as filler, suppress(OSError):
        for _ in range(16 * 256):
            filler.write(os.urandom(4096))


def test_a_full_disk_refuses_new_jobs_and_loses_no_result(on_small_disk):
    daemon, disk = on_small_disk("--min-free-disk", 0)
    done = daemon.submit(example1(), wait=60)
    running = daemon.submit(endless(time_limit=1))["id"]
    fill(disk / "filler")
    for _ in range(3):
        assert "disk is full" in refusal(daemon.post("/v1/jobs", json=example1()), 507)
    pid = daemon.worker_of(running)["pid"]
    eventually(lambda: Path(f"/proc/{pid}/stat").read_text().split()[2] == "S")
    assert daemon.job(running, wait=1.5)["state"] == "running"
    assert "full" in daemon.log("store_error")[-1]["message"]
    assert daemon.job(done["id"]) == done

    (disk / "filler").unlink()
    job = daemon.finish(running)
    assert (job["result"]["status"], job["attempts"]) == ("time_limit", 1)
    assert daemon.solve(example1())["status"] == "optimal"
    assert len(daemon.get("/v1/jobs").json()["jobs"]) == 3


def test_a_disk_filled_by_jobs_recovers_when_they_are_deleted(on_small_disk):
    daemon, _ = on_small_disk("--min-free-disk", "4M", "--workers", 0)
    body = b"minimize x\nsubject to\n0 <= x <= 1\n".ljust(300 << 10)
    replies = [daemon.post("/v1/jobs", data=body) for _ in range(50)]
    assert "--min-free-disk" in refusal(replies[-1], 507)
    for job in (reply.json() for reply in replies if reply.ok):
        assert daemon.delete(f"/v1/jobs/{job['id']}").status_code == 204
    assert daemon.post("/v1/jobs", data=body).status_code == 202
