"""--launcher, with stand-ins for srun that show what it is given."""

import json
import sys

import pytest

from support.daemon import eventually, run_program
from support.paths import PROGRAM
from support.problems import example1


def write_script(path, body):
    path.write_text(f"#!{sys.executable}\nimport json, os, sys\n{body}\n")
    path.chmod(0o755)
    return path


def test_the_launcher_gets_plain_words_and_none_of_the_users(start_daemon, tmp_path):
    record = tmp_path / "arguments"
    srun = write_script(
        tmp_path / "srun",
        f"open({str(record)!r}, 'w').write(json.dumps(sys.argv[1:]))\n"
        "print('Welcome to the cluster', flush=True)\n"
        "os.execv(sys.argv[-2], sys.argv[-2:])",
    )
    launcher = f"{srun} -u --comment='two words' $HOME;"
    daemon = start_daemon("--launcher", launcher, "--max-threads", 4, "--job-memory", "3G")
    job = daemon.submit(example1(name="$(id)"), threads=3, time_limit=61, wait=60)
    assert job["result"]["status"] == "optimal"
    assert json.loads(record.read_text()) == [
        *["--ntasks=1", "--cpus-per-task=3", "--mem=3072M", "--time=4"],
        f"--job-name=ratiod-{job['id']}",
        *["-u", "--comment=two words", "$HOME;", str(PROGRAM), "worker"],
    ]
    assert daemon.transitions(job["id"]) == ["queued", "launching", "started", "ended"]
    eventually(lambda: not daemon.children())


def test_a_launcher_that_is_not_there(start_daemon, tmp_path):
    daemon = start_daemon("--launcher", tmp_path / "missing", "--max-attempts", 1)
    assert "No such file" in daemon.submit(example1(), wait=60)["error"]


OUTAGES = [
    ("srun", 1, "Unable to allocate resources: Unable to contact slurm controller"),
    ("srun", 255, "ssh: Could not resolve hostname head"),
    ("submit", 1, "the scheduler is away"),
]


@pytest.mark.parametrize(("name", "status", "words"), OUTAGES)
def test_an_outage_costs_no_job_an_attempt(start_daemon, tmp_path, name, status, words):
    back = tmp_path / "back"
    launcher = write_script(
        tmp_path / name,
        f"if os.path.exists({str(back)!r}): os.execv(sys.argv[-2], sys.argv[-2:])\n"
        f"print({words!r}, file=sys.stderr)\nsys.exit({status})",
    )
    daemon = start_daemon("--launcher", launcher, "--max-attempts", 1)
    *ids, withdrawn = (daemon.submit(example1())["id"] for _ in range(5))
    eventually(lambda: daemon.job(withdrawn)["waiting_reason"])
    for job in daemon.get("/v1/jobs").json()["jobs"]:
        assert (job["state"], job["attempts"], job["error"]) == ("queued", 0, None)
        assert words in job["waiting_reason"]
    job = daemon.post(f"/v1/jobs/{withdrawn}/cancel").json()
    assert (job["state"], job["waiting_reason"]) == ("cancelled", None)
    back.touch()
    for job in map(daemon.finish, ids):
        assert (job["state"], job["attempts"]) == ("done", 1)
    assert daemon.submit(example1())["waiting_reason"] is None


def test_a_cluster_is_tried_less_and_less_often_however_many_jobs_wait(start_daemon):
    daemon = start_daemon("--launcher", "false")
    job_id = [daemon.submit(example1())["id"] for _ in range(20)][-1]
    eventually(lambda: "again 4 s later" in (daemon.job(job_id)["waiting_reason"] or ""))
    launches = [entry for entry in daemon.log("job") if entry["transition"] == "launching"]
    assert 3 <= len(launches) <= 6


def test_a_request_that_srun_refuses_is_no_outage(start_daemon, tmp_path):
    srun = write_script(tmp_path / "srun", "sys.exit('Requested time limit is invalid')")
    job = start_daemon("--launcher", srun, "--max-attempts", 1).submit(example1(), wait=60)
    assert (job["state"], job["attempts"]) == ("failed", 1) and "time limit" in job["error"]


@pytest.mark.parametrize("mark", [{"protocol": 2}, {"release": "0.0.1"}])
def test_jobs_wait_for_a_worker_of_the_daemons_release(start_daemon, tmp_path, mark):
    greet = f"print(json.dumps({mark | {'type': 'ready'}}), flush=True)\nsys.stdin.read()"
    program = write_script(tmp_path / "ratiod", greet)
    daemon = start_daemon("--launcher", "env", "--worker-program", program, "--max-attempts", 1)
    job_id = daemon.submit(example1())["id"]
    eventually(lambda: "another release" in (daemon.job(job_id)["waiting_reason"] or ""))
    (tmp_path / "new").symlink_to(PROGRAM)
    (tmp_path / "new").replace(program)
    job = daemon.finish(job_id)
    assert (job["state"], job["attempts"]) == ("done", 1)


def test_a_worker_that_overruns_its_time_limit_is_killed(start_daemon, tmp_path):
    greeting = {"type": "ready", "release": run_program("--version").stdout.split()[1]}
    chatter = (
        f"import time\nprint(json.dumps({greeting}), flush=True)\n"
        "for _ in range(600):\n"
        "    print(json.dumps({'type': 'progress', 'points': []}), flush=True)\n"
        "    time.sleep(0.05)"
    )
    program = write_script(tmp_path / "stuck", chatter)
    daemon = start_daemon("--launcher", program, "--hang-timeout", 1, "--max-attempts", 1)
    assert "overran" in daemon.submit(example1(), time_limit=0.1, wait=60)["error"]
