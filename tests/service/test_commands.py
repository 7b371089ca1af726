"""The flags of `serve`, and the small subcommands."""

import json
import os
import re

import pytest

from support.daemon import run_program
from support.paths import ROOT


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ("serve --wrokers 2", "--wrokers"),
        ("serve --workers", "needs a value"),
        ("serve --workers=-1", "--workers needs"),
        ("serve --max-body 1Q", "64M"),
        ("serve --retention soon", "90d"),
        ("serve --tls-cert a.pem", "--tls-key"),
        ("serve --cors-origin https://app.example/", "no path"),
        ("serve now", "'now'"),
        ("token", "usage"),
        ("token create", "usage"),
        ("token create a/b", "name"),
        ("token list --workers 2", "--workers"),
        ("backup", "usage"),
        ("sevre", "--help"),
    ],
)
def test_bad_usage_is_named(arguments, named):
    done = run_program(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert named in done.stderr


def test_a_bad_variable_is_named():
    assert "RATIOD_MAX_QUEUE needs" in run_program("serve", RATIOD_MAX_QUEUE="many").stderr


def test_an_address_that_is_taken_or_malformed(daemon, tmp_path):
    for address, cause in [(f"127.0.0.1:{daemon.port}", "in use"), ("8080", "HOST:PORT")]:
        done = run_program("serve", "--listen", address, "--data", tmp_path / "other")
        assert done.returncode == 1 and cause in done.stderr


def test_a_mistyped_folder_is_not_created(tmp_path):
    for arguments in (["token", "list"], ["token", "revoke", "ann"], ["backup", tmp_path / "copy"]):
        assert "--data" in run_program(*arguments, "--data", tmp_path / "typo").stderr
    assert list(tmp_path.iterdir()) == []


def test_workers_default_to_the_processors_allowed(start_daemon):
    one_processor = ["taskset", "-c", min(os.sched_getaffinity(0))]
    daemon = start_daemon(env={"RATIOD_WORKERS": ""}, wrapper=one_processor)
    assert daemon.metric("ratiod_workers") == 1


def test_health(daemon):
    listen = f"0.0.0.0:{daemon.port}"
    # A container's variables often name a proxy, which must not stand between it and itself.
    up = run_program("health", RATIOD_LISTEN=listen, http_proxy="no-such-scheme://", no_proxy="")
    assert up.returncode == 0, up.stderr
    assert json.loads(up.stdout).keys() == daemon.get("/healthz").json().keys()
    daemon.stop()
    down = run_program("health", "--listen", listen)
    assert (down.returncode, down.stdout) == (1, "") and f":{daemon.port}/healthz" in down.stderr


@pytest.mark.parametrize("command", ["solve", "jobs", "serve", "token", "backup", "health"])
def test_help_parts_each_flag_from_its_text_by_two_spaces(command):
    entries = re.findall(r"^  -.*", run_program(command, "--help").stdout, re.MULTILINE)
    assert entries and [entry for entry in entries if not re.search(r"\S  +\S", entry)] == []


def test_every_flag_is_in_the_operators_page():
    flags = set(re.findall(r"^  (--[a-z-]+)", run_program("serve", "--help").stdout, re.MULTILINE))
    documented = set(re.findall(r"--[a-z-]+", (ROOT / "docs/operations.md").read_text()))
    assert len(flags) > 20 and flags <= documented
