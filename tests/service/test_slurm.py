"""Workers on a real Slurm cluster of two nodes, on loopback."""

import os
import re
import signal
import socket
import subprocess
from contextlib import ExitStack
from pathlib import Path

import pytest

from support.daemon import eventually
from support.paths import PROGRAM, ROOT
from support.problems import endless, example1, laborious

pytestmark = pytest.mark.unsanitized


def free_ports(count):
    with ExitStack() as stack:
        sockets = [
            stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)
        ]
        return [str(each.getsockname()[1]) for each in sockets]


class Slurm:
    def __init__(self, folder):
        self.env = {"SLURM_CONF": str(folder / "slurm.conf")}

    def run(self, *command):
        done = subprocess.run(
            command, env=os.environ | self.env, capture_output=True, text=True, timeout=60
        )
        return done.stdout.splitlines() if done.returncode == 0 else ["failed"]

    def allocations(self, fields="%j"):
        return self.run("squeue", "--noheader", "--format", fields)

    def await_idle(self):
        eventually(
            lambda: (
                self.run("sinfo", "-p", "trial", "--noheader", "--format", "%D %t") == ["2 idle"]
            )
        )
        eventually(lambda: not self.allocations())


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slurm")
    cluster = subprocess.Popen([ROOT / "deploy/slurm/trial-cluster", folder, *free_ports(3)])
    try:
        eventually((folder / "node2.pid").exists)
        slurm = Slurm(folder)
        slurm.await_idle()
        yield slurm
    finally:
        cluster.terminate()
        cluster.wait(60)


@pytest.fixture
def daemon(slurm, start_daemon):
    flags = ["--launcher", "srun -u", "--workers", 3, "--job-memory", "1G"]
    daemon = start_daemon(*flags, env=slurm.env)
    yield daemon
    daemon.stop()
    slurm.await_idle()


def test_jobs_run_on_both_nodes_wait_for_one_and_are_cancelled(slurm, daemon):
    assert slurm.allocations() == []
    first, second = (daemon.submit(endless(seed))["id"] for seed in (1, 2))
    for job_id in (first, second):
        daemon.await_incumbent(job_id)
    assert {daemon.worker_of(job_id)["node"] for job_id in (first, second)} == {"node1", "node2"}
    assert f"ratiod-{first} 1 1G 4:00" in slurm.allocations("%j %c %m %l")

    withdrawn = daemon.submit(example1())["id"]
    eventually(lambda: f"ratiod-{withdrawn}" in slurm.allocations())
    assert daemon.post(f"/v1/jobs/{withdrawn}/cancel").json()["state"] == "cancelled"
    eventually(lambda: f"ratiod-{withdrawn}" not in slurm.allocations())

    waiting = daemon.submit(example1(options={"time_limit": 1}))["id"]
    job = daemon.job(waiting, wait=1.5)
    assert (job["state"], job["waiting_for"], job["started_at"]) == ("queued", "node", None)

    cancelled = daemon.post(f"/v1/jobs/{first}/cancel").json()
    assert cancelled["state"] == "cancelled" and len(cancelled["result"]["solution"]) == 25
    assert daemon.finish(waiting)["result"]["status"] == "optimal"
    daemon.delete(f"/v1/jobs/{second}")
    slurm.await_idle()


def test_a_killed_worker_a_lost_node_and_a_killed_daemon_lose_no_job(slurm, daemon):
    job_id = daemon.submit(endless())["id"]
    seen = daemon.await_incumbent(job_id)["progress"]
    os.kill(daemon.worker_of(job_id)["pid"], signal.SIGKILL)

    lost = daemon.worker_of(job_id, attempt=2)["node"]
    assert slurm.run("scontrol", "update", f"nodename={lost}", "state=down", "reason=test") == []
    assert daemon.worker_of(job_id, attempt=3)["node"] != lost
    assert slurm.run("scontrol", "update", f"nodename={lost}", "state=resume") == []

    daemon.kill()
    eventually(lambda: not slurm.allocations())
    daemon.start()
    daemon.worker_of(job_id, attempt=4)
    job = daemon.post(f"/v1/jobs/{job_id}/cancel").json()
    assert (job["state"], job["attempts"]) == ("cancelled", 4)
    assert job["result"]["objective"] <= seen["objective"]


@pytest.mark.parametrize("ending", ["stop", "kill"])
def test_a_request_for_a_node_does_not_outlive_the_daemon(slurm, start_daemon, ending):
    daemon = start_daemon("--launcher", "srun -u --hold", env=slurm.env)
    job_id = daemon.submit(example1())["id"]
    eventually(lambda: slurm.allocations() == [f"ratiod-{job_id}"])
    getattr(daemon, ending)()
    eventually(lambda: not slurm.allocations(), seconds=20)


def test_a_large_problem_reaches_the_node_intact(daemon):
    body = ("minimize (x - 0.25)^2\n" + "# filler\n" * 50000 + "subject to\n0 <= x <= 1\n").encode()
    assert daemon.solve(body)["solution"]["x"] == pytest.approx(0.25, abs=2e-3)


def test_a_request_that_slurm_refuses_fails_with_its_reason(slurm, start_daemon):
    daemon = start_daemon("--launcher", "srun -u -p nowhere", "--max-attempts", 1, env=slurm.env)
    job = daemon.submit(example1(), wait=60)
    assert job["state"] == "failed" and "nowhere" in job["error"]


def test_jobs_outlast_a_controller_that_is_out_of_reach(slurm, start_daemon, tmp_path):
    real, ours = Path(slurm.env["SLURM_CONF"]).read_text(), tmp_path / "slurm.conf"
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        elsewhere = f"SlurmctldPort={deaf.getsockname()[1]}\nMessageTimeout=1"
        ours.write_text(re.sub(r"SlurmctldPort=\d+", elsewhere, real))
        flags = ["--launcher", "srun -u", "--max-attempts", 1, "--job-memory", "1G"]
        daemon = start_daemon(*flags, env={"SLURM_CONF": str(ours)})
        job_id = daemon.submit(example1())["id"]
        assert "Unable to contact" in eventually(lambda: daemon.job(job_id)["waiting_reason"])
    ours.write_text(real)
    job = daemon.finish(job_id)
    assert (job["state"], job["attempts"]) == ("done", 1)


def slurm_id(slurm, job_id):
    def listed():
        return slurm.run("squeue", "--noheader", "--format", "%i", "--name", f"ratiod-{job_id}")

    return eventually(listed)[-1]


@pytest.fixture
def unforgiving(slurm, start_daemon):
    """Starts a daemon that fails a job at its first lost worker."""
    daemons = []

    def start(launcher="srun -u", *flags):
        flags += ("--launcher", launcher, "--max-attempts", 1, "--job-memory", "1G")
        daemons.append(start_daemon(*flags, env=slurm.env))
        return daemons[-1]

    yield start
    for daemon in daemons:
        daemon.stop()
    slurm.await_idle()


@pytest.mark.parametrize("delay", [0, 1], ids=["at once", "before the job arrives"])
def test_a_suspended_job_is_not_taken_for_hung_and_finishes(slurm, unforgiving, tmp_path, delay):
    worker = tmp_path / "worker"
    worker.write_text(f'#!/bin/bash\nexec "{PROGRAM}" "$@" < <(sleep {delay}; exec cat)\n')
    worker.chmod(0o755)
    daemon = unforgiving("srun -u", "--hang-timeout", 1.5, "--worker-program", worker)
    job_id = daemon.submit(endless(time_limit=4))["id"]
    pid, allocation = daemon.worker_of(job_id)["pid"], slurm_id(slurm, job_id)
    assert slurm.run("scontrol", "suspend", allocation) == []
    eventually(lambda: Path(f"/proc/{pid}/stat").read_text().split()[2] == "T")
    assert daemon.job(job_id, wait=6)["state"] == "running"
    assert slurm.run("scontrol", "resume", allocation) == []
    job = daemon.finish(job_id)
    assert job["state"] == "done" and job["result"]["status"] == "time_limit"


@pytest.mark.parametrize("grace", [0, 30])
def test_a_preempted_job_goes_on_and_finishes(slurm, unforgiving, grace):
    assert slurm.run("scontrol", "update", "partitionname=trial", f"gracetime={grace}") == []
    daemon = unforgiving()
    job_id = daemon.submit(endless(time_limit=4))["id"]
    seen = daemon.await_incumbent(job_id)["progress"]
    assert slurm.run("srun", "--partition=urgent", "--nodes=2", "--mem=1", "true") == []
    job = daemon.finish(job_id)
    assert (job["state"], job["attempts"]) == ("done", 2)
    assert job["result"]["objective"] <= seen["objective"]
    assert "Slurm pre-empted it" in [entry.get("detail") for entry in daemon.log("job")]


def test_scancel_is_a_lost_worker(slurm, unforgiving):
    daemon = unforgiving()
    job_id = daemon.submit(endless())["id"]
    daemon.await_incumbent(job_id)
    assert slurm.run("scancel", slurm_id(slurm, job_id)) == []
    assert daemon.finish(job_id)["state"] == "failed"
    assert daemon.get(f"/v1/jobs/{job_id}/best").json()["solution"]


@pytest.mark.parametrize("victims", ["srun", "its group", "its group and the daemon"])
def test_no_allocation_outlives_a_killed_srun(slurm, unforgiving, victims):
    daemon = unforgiving()
    daemon.await_incumbent(daemon.submit(endless())["id"])
    (srun,) = daemon.children()
    if victims == "its group and the daemon":
        daemon.process.send_signal(signal.SIGSTOP)
    os.kill(srun if victims == "srun" else -srun, signal.SIGKILL)
    if victims == "its group and the daemon":
        daemon.kill()
        daemon.flags += ["--workers", "0"]
        daemon.start()
    eventually(lambda: not slurm.allocations(), seconds=20)


def test_a_checkpoint_crosses_srun_and_an_operators_memory_flag_is_obeyed(unforgiving):
    daemon = unforgiving("srun -u --mem-per-cpu=700M")
    old = daemon.submit(laborious(), node_limit=10, wait=60)
    assert old["result"]["status"] == "node_limit" and daemon.log("checkpoint")
    new = daemon.post(f"/v1/jobs/{old['id']}/continue?node_limit=none&wait=60").json()
    assert new["result"]["status"] == "optimal"
    daemon.stop()
    assert not any("set aside" in entry["message"] for entry in daemon.log("worker_output"))
