import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import islice

import pytest

import ratiod
from support.daemon import eventually
from support.problems import EXAMPLE1_OPTIMUM, endless, example1

MODEL = "param a\nminimize (x - a)^2 + a\n"


def test_a_job_from_start_to_end(daemon):
    client = ratiod.Client(daemon.url)
    job = client.submit(endless(), name="long")
    with pytest.raises(TimeoutError):
        job.wait(timeout=0.05)
    next(event for event in job.events() if event.objective is not None)
    best = eventually(lambda: (found := job.best()) and found.solution and found)

    client.job(job.id).cancel()
    result = job.wait()
    assert (job.state, job.fields["name"], result.status) == ("cancelled", "long", "cancelled")
    assert result.objective <= best.objective
    numbers = [event.seq for event in job.events()]
    assert [event.seq for event in job.events(after=numbers[0])] == numbers[1:]

    more = job.resume(node_limit=1)
    assert more.fields["continues"] == job.id
    more.delete()
    with pytest.raises(ratiod.ServerError) as caught:
        more.refresh()
    assert caught.value.status == 404


def test_a_job_that_waits_has_no_best_point(start_daemon):
    client = ratiod.Client(start_daemon("--workers", 1).url)
    first = client.submit(endless(), priority=1)
    assert client.submit(example1()).best() is None
    first.cancel()


def test_a_sweep_longer_than_a_page(shared_daemon, monkeypatch):
    monkeypatch.setattr(ratiod.jobs, "_PAGE", 4)
    table = ratiod.Client(shared_daemon.url).sweep(MODEL, a=range(10), time_limit=60).to_frame()
    assert list(table["a"]) == list(range(10))
    assert list(table["objective"]) == pytest.approx(list(range(10)), abs=1e-4)


def test_refusals(daemon, monkeypatch):
    token = daemon.create_token("ann")
    with pytest.raises(ratiod.ServerError) as caught:
        ratiod.Client(daemon.url, "wrong").solve(MODEL)
    assert caught.value.status == 401

    monkeypatch.setenv("RATIOD_SERVER", daemon.url)
    monkeypatch.setenv("RATIOD_TOKEN", token + "\n")
    assert ratiod.Client().validate(MODEL, {"a": 1})["sizes"]["variables"] == 1
    with pytest.raises(ratiod.ModelError) as caught:
        ratiod.Client().submit(MODEL)
    assert (caught.value.line, caught.value.column) == (1, 7)

    daemon.stop()
    with pytest.raises(ratiod.Unreachable, match="out of reach"):
        ratiod.Client(retry_for=0.2).submit(example1())


def test_a_daemon_that_is_reached_but_silent_is_called_busy(monkeypatch):
    monkeypatch.setattr("ratiod.transport.LONGEST_WAIT", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        client = ratiod.Client(f"127.0.0.1:{silent.getsockname()[1]}", retry_for=0)
        with pytest.raises(ratiod.Unreachable, match="was reached.* busy"):
            client.submit(example1())


def test_events_go_on_across_a_restart(daemon):
    job = ratiod.Client(daemon.url).submit(endless())
    events = job.events()
    numbers = [event.seq for event in islice(events, 2)]
    daemon.restart()
    job.cancel()
    numbers += [event.seq for event in events]
    assert numbers == sorted(set(numbers)) and job.state == "cancelled"


@pytest.fixture
def unreliable(daemon):
    """The address of a proxy, and a list of what it does to the next submissions."""
    faults = []

    class Proxy(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            key = {"Idempotency-Key": self.headers["Idempotency-Key"]}
            fault = faults.pop(0) if faults else None
            reply = daemon.post(self.path, data=body, headers=key)
            if fault != "lose the reply":
                self.send_response(fault or reply.status_code)
                self.send_header("Location", "/elsewhere")
                self.end_headers()
                self.wfile.write(b"" if fault else reply.content)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"127.0.0.1:{server.server_port}", faults
        server.shutdown()


def test_a_submission_that_is_sent_again_is_stored_once(daemon, unreliable):
    address, faults = unreliable
    faults += ["lose the reply", 502, "lose the reply"]
    job = ratiod.Client(address).submit(example1())
    assert not faults
    assert [each["id"] for each in daemon.get("/v1/jobs").json()["jobs"]] == [job.id]
    assert daemon.finish(job.id)["result"]["objective"] == pytest.approx(EXAMPLE1_OPTIMUM)


def test_a_redirect_is_reported_and_not_followed(unreliable):
    address, faults = unreliable
    faults.append(302)
    with pytest.raises(ratiod.ServerError, match="/elsewhere"):
        ratiod.Client(address, "secret").submit(example1())
