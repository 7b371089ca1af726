"""A real `ratiod serve` on a free loopback port, and a small client for it."""

import json
import os
import signal
import socket
import sqlite3
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, TypeVar

import requests

from support.paths import PROGRAM

T = TypeVar("T")
Json = dict[str, Any]
ENDED = ("done", "cancelled", "failed")


def eventually(condition: Callable[[], T | None], seconds: float = 60) -> T:
    """The first true value of `condition`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"still false after {seconds} s: {condition}")
        time.sleep(0.01)
    return value


def clean_environment() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if not name.startswith("RATIOD_")}


def is_alive(pid: int) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rsplit(")", 1)[1].split()[0] != "Z"
    except OSError:
        return False


def run_program(
    *arguments: object, program: Path = PROGRAM, **env: str
) -> subprocess.CompletedProcess[str]:
    line = [str(word) for word in (program, *arguments)]
    return subprocess.run(
        line, capture_output=True, text=True, env=clean_environment() | env, timeout=60
    )


def refusal(reply: requests.Response, status: int) -> str:
    """The detail of an error reply, which must have this status and RFC 9457's form."""
    assert reply.status_code == status, reply.text
    assert reply.headers["Content-Type"] == "application/problem+json"
    assert reply.json()["status"] == status
    return str(reply.json()["detail"])


def events_in(reply: requests.Response) -> Iterator[Json]:
    """Server-sent events as they arrive: `event`, parsed `data` and any `id`."""
    fields: Json = {}
    for line in reply.iter_lines(chunk_size=None, decode_unicode=True):
        name, _, value = line.partition(": ")
        if line:
            fields[name] = value
            continue
        if "data" in fields:
            yield fields | {"data": json.loads(fields["data"])}
        fields = {}


class Client:
    """Requests to one daemon with one token, or none."""

    def __init__(self, url: str, token: str | None = None) -> None:
        self.url = url
        self.session = requests.Session()
        self.session.trust_env = False
        if token:
            self.session.headers["Authorization"] = f"Bearer {token}"

    def request(self, method: str, path: str, **arguments: Any) -> requests.Response:
        arguments.setdefault("timeout", 90)
        return self.session.request(method, self.url + path, **arguments)

    def get(self, path: str, **arguments: Any) -> requests.Response:
        return self.request("GET", path, **arguments)

    def post(self, path: str, **arguments: Any) -> requests.Response:
        return self.request("POST", path, **arguments)

    def delete(self, path: str, **arguments: Any) -> requests.Response:
        return self.request("DELETE", path, **arguments)

    def submit(self, problem: Json | str | bytes, **query: Any) -> Json:
        """Posts a problem, which must be accepted, and returns its job."""
        text = json.dumps(problem) if isinstance(problem, dict) else problem
        body = text.encode() if isinstance(text, str) else text
        reply = self.post("/v1/jobs", data=body, params=query)
        assert reply.status_code in (200, 202), reply.text
        job: Json = reply.json()
        return job

    def job(self, job_id: str, **query: Any) -> Json:
        reply = self.get(f"/v1/jobs/{job_id}", params=query)
        assert reply.status_code == 200, reply.text
        job: Json = reply.json()
        return job

    def finish(self, job_id: str) -> Json:
        """The job, once it has ended."""
        job = self.job(job_id, wait=60)
        assert job["state"] in ENDED, job
        return job

    def solve(self, problem: Json | str | bytes, **query: Any) -> Json:
        """The result of a problem."""
        job = self.finish(self.submit(problem, **query)["id"])
        assert job["state"] == "done", job
        result: Json = job["result"]
        return result

    def submit_batch(self, request: Json, **query: Any) -> Json:
        reply = self.post("/v1/batches", json=request, params=query)
        assert reply.status_code in (200, 202), reply.text
        batch: Json = reply.json()
        return batch

    def batch(self, batch_id: str, **query: Any) -> Json:
        reply = self.get(f"/v1/batches/{batch_id}", params=query)
        assert reply.status_code == 200, reply.text
        batch: Json = reply.json()
        return batch

    def pages(self, path: str, key: str, **query: Any) -> Iterator[Json]:
        """The items under `key` of every page."""
        while True:
            page = self.get(path, params=query).json()
            yield from page[key]
            if not page["next"]:
                return
            query["cursor"] = page["next"]

    def batch_results(self, batch_id: str, limit: int = 1000) -> list[Json]:
        return list(self.pages(f"/v1/batches/{batch_id}/results", "results", limit=limit))

    def metric(self, series: str) -> float:
        """The value of a line of /metrics, such as `ratiod_jobs{state="done"}`."""
        lines = (line.rpartition(" ") for line in self.get("/metrics").text.splitlines())
        return float({name: value for name, _, value in lines}[series])

    def await_incumbent(self, job_id: str) -> Json:
        """The job, once it is running and has a feasible point."""

        def with_point() -> Json | None:
            job = self.job(job_id)
            assert job["state"] not in ENDED, job
            found = job["progress"] and job["progress"]["objective"] is not None
            return job if found and job["state"] == "running" else None

        return eventually(with_point)


class Daemon(Client):
    """Keeps its data and its log in `folder`. After a stop, `start` reuses the folder and port."""

    def __init__(
        self,
        folder: Path,
        flags: Sequence[object] = (),
        env: dict[str, str] | None = None,
        wrapper: Sequence[object] = (),
        program: Path = PROGRAM,
    ) -> None:
        super().__init__("")
        folder.mkdir(parents=True, exist_ok=True)
        self.data = folder / "data"
        self.log_path = folder / "log"
        self.flags = [str(flag) for flag in flags]
        self.env = env or {}
        self.wrapper = [str(word) for word in wrapper]
        self.program = program
        self.port = 0
        self.process: subprocess.Popen[bytes]

    def start(self) -> "Daemon":
        defaults = {
            "RATIOD_DATA": str(self.data),
            "RATIOD_LISTEN": f"127.0.0.1:{self.port}",
            "RATIOD_WORKERS": "2",
        }
        with self.log_path.open("ab") as log:
            offset = log.tell()
            self.process = subprocess.Popen(
                [*self.wrapper, str(self.program), "serve", *self.flags],
                env=clean_environment() | defaults | self.env,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

        def listening() -> list[Json]:
            assert self.process.poll() is None, self.log_path.read_text()
            return self.log("listening", offset)

        self.url = eventually(listening)[0]["url"]
        self.port = int(self.url.rsplit(":", 1)[1])
        return self

    def stop(self) -> None:
        """SIGTERM, which must end in a clean exit: sanitizer reports fail here."""
        self.session.close()
        if self.process.returncode is not None:
            return
        self.process.send_signal(signal.SIGTERM)
        try:
            status = self.process.wait(60)
        finally:
            self.kill()
        text = self.log_path.read_text(errors="replace")
        assert status == 0 and "Sanitizer" not in text and "runtime error" not in text, text[-6000:]

    def kill(self) -> None:
        """SIGKILL."""
        self.session.close()
        self.process.kill()
        self.process.wait()

    def restart(self) -> None:
        self.stop()
        self.start()

    def log(self, event: str, offset: int = 0) -> list[Json]:
        """The log's entries for one kind of event."""
        with self.log_path.open("rb") as log:
            log.seek(offset)
            lines = log.read().split(b"\n")[:-1]
        entries = (json.loads(line) for line in lines if line.startswith(b"{"))
        return [entry for entry in entries if entry["event"] == event]

    def transitions(self, job_id: str) -> list[str]:
        return [entry["transition"] for entry in self.log("job") if entry["job"] == job_id]

    def worker_of(self, job_id: str, attempt: int = 1) -> Json:
        """The `node` and `pid` of a job's worker, once that attempt has one."""

        def assignment() -> list[Json]:
            entries = [entry for entry in self.log("worker_assigned") if entry["job"] == job_id]
            return entries[attempt - 1 :]

        return eventually(assignment)[0]

    def children(self) -> list[int]:
        files = Path(f"/proc/{self.process.pid}/task").glob("*/children")
        found: list[int] = []
        for file in files:
            with suppress(OSError):  # the thread has ended
                found += map(int, file.read_text().split())
        return found

    def connect(self) -> socket.socket:
        return socket.create_connection(("127.0.0.1", self.port), timeout=30)

    def command(self, *arguments: object) -> subprocess.CompletedProcess[str]:
        """Runs a subcommand on this daemon's data folder."""
        return run_program(*arguments, "--data", self.data)

    def query(self, sql: str) -> list[Any]:
        """Runs one statement on the database of a daemon that has stopped."""
        with closing(sqlite3.connect(self.data / "ratiod.db")) as database, database:
            return database.execute(sql).fetchall()

    def create_token(self, name: str, *flags: object, admin: bool = False) -> str:
        done = self.command("token", "create", name, *flags, *(["--admin"] if admin else []))
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def user(self, name: str, *flags: object, admin: bool = False) -> Client:
        """A client with a new token."""
        return Client(self.url, self.create_token(name, *flags, admin=admin))
