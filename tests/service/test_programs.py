"""How ratiod and ratiod-service find each other, and what each does without the other."""

import gzip
import json
import os
import shutil
import signal
from pathlib import Path

import pytest

from support.daemon import eventually, is_alive, run_program
from support.paths import PROGRAM
from support.problems import example1

SERVICE = PROGRAM.with_name("ratiod-service")


@pytest.fixture
def alone(ratiod, tmp_path):
    """A copy of ratiod, in a folder that has nothing else."""
    (tmp_path / "a folder").mkdir()
    return Path(shutil.copy(ratiod, tmp_path / "a folder"))


def test_ratiod_alone_solves_and_is_a_nodes_worker(alone, start_daemon, tmp_path):
    packed = tmp_path / "example.json.gz"
    packed.write_bytes(gzip.compress(json.dumps(example1()).encode()))
    assert run_program("solve", packed, program=alone).returncode == 0
    daemon = start_daemon("--launcher", "env", "--worker-program", alone)
    assert daemon.solve(example1())["status"] == "optimal"


@pytest.mark.parametrize(
    ("command", "status"),
    [
        *((name, 1) for name in ("serve", "token list", "backup copy.db", "health")),
        *((name, 3) for name in ("jobs list", "solve --server {} model.txt", "stub -AMPL")),
    ],
)
def test_a_missing_service_program_is_named(alone, shared_daemon, command, status):
    url = shared_daemon.url
    run = run_program(*command.format(url).split(), program=alone, RATIOD_SERVER=url)
    assert (run.returncode, run.stdout) == (status, "")
    assert f"cannot run {alone}-service: No such file" in run.stderr and "one folder" in run.stderr


def test_a_damaged_service_program_is_named_as_errors_were_asked_for(alone, shared_daemon):
    alone.with_name(SERVICE.name).touch(0o755)
    run = run_program("solve", "--json-errors", "--server", shared_daemon.url, "-", program=alone)
    assert run.returncode == 3
    assert f"{alone}-service: Exec format error" in json.loads(run.stdout)["detail"]


def test_the_service_program_does_not_serve_without_ratiod(tmp_path):
    service = Path(shutil.copy(SERVICE, tmp_path))
    flags = "--listen", "127.0.0.1:0", "--data", tmp_path / "data"
    run = run_program("serve", *flags, program=service)
    assert run.returncode == 1 and f"cannot run {tmp_path}/ratiod: No such file" in run.stderr


def test_a_daemon_started_by_a_link_keeps_its_name_and_has_light_workers(start_daemon, tmp_path):
    (tmp_path / "link").symlink_to(PROGRAM)
    daemon = start_daemon(program=tmp_path / "link")
    worker = daemon.worker_of(daemon.submit(example1())["id"])["pid"]
    assert Path(f"/proc/{daemon.process.pid}/comm").read_text() == "ratiod\n"
    assert Path(f"/proc/{worker}/exe").readlink() == PROGRAM


def test_an_upgrade_does_not_change_a_running_daemons_workers(alone, start_daemon):
    service = Path(shutil.copy(SERVICE, alone.parent))
    daemon = start_daemon("--workers", 1, program=alone)
    first = daemon.worker_of(daemon.submit(example1(), wait=60)["id"])["pid"]
    for program in (alone, service):
        program.unlink()
        program.touch(0o755)
    os.kill(first, signal.SIGKILL)
    eventually(lambda: not is_alive(first))
    assert daemon.solve(example1())["status"] == "optimal"
