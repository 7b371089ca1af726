"""Tokens, origins, Host names and TLS."""

import json
import subprocess

import pytest
import requests

from support.daemon import Client, events_in, refusal, run_program
from support.paths import ROOT
from support.problems import endless, example1

PATHS = json.loads((ROOT / "api/openapi.json").read_text())["paths"]
ROUTES = [(method.upper(), path) for path, methods in PATHS.items() for method in methods]
PUBLIC = {"/", "/healthz", "/openapi.json"}
APP = "https://app.example"


def test_every_route_with_no_token_a_wrong_one_and_another_users(daemon):
    ann, bob = daemon.user("ann"), daemon.user("bob")
    job = ann.submit(example1(), wait=60)
    for method, template in ROUTES:
        path = template.format(id=job["id"])
        for stranger in (daemon, Client(daemon.url, "ratiod_" + "0" * 64)):
            reply = stranger.request(method, path, json=example1())
            if template in PUBLIC:
                assert reply.status_code == 200
            else:
                refusal(reply, 401)
                assert reply.headers["WWW-Authenticate"].startswith("Bearer")
        if "{id}" in template:
            missing = bob.request(method, template.format(id="0" * 32))
            assert refusal(bob.request(method, path), 404) == refusal(missing, 404)
    refusal(bob.get(f"/v1/jobs/{job['id']}?wait=1"), 404)
    assert ann.job(job["id"]) == job


def test_users_list_their_own_jobs_and_an_admin_everyones(daemon):
    daemon.solve(example1())
    ann, bob, admin = daemon.user("ann"), daemon.user("bob"), daemon.user("root", admin=True)
    job = ann.submit(example1(), wait=60)
    for query in ("", "?state=done"):
        owners = [
            [job["owner"] for job in user.get(f"/v1/jobs{query}").json()["jobs"]]
            for user in (ann, bob, admin)
        ]
        assert owners == [["ann"], [], ["ann", None]]
    assert admin.delete(f"/v1/jobs/{job['id']}").status_code == 204


def test_tokens_take_effect_at_once_and_are_stored_hashed(daemon):
    assert daemon.get("/healthz").json()["auth"] is False
    token = daemon.create_token("ann")
    ann = Client(daemon.url, token)
    assert daemon.get("/healthz").json()["auth"] is True
    job_id = ann.submit(endless())["id"]
    stream = ann.get(f"/v1/jobs/{job_id}/events", stream=True)
    assert all(token[-32:].encode() not in file.read_bytes() for file in daemon.data.iterdir())
    assert daemon.command("token", "list").stdout.split()[:2] == ["ann", "user"]
    assert "already" in daemon.command("token", "create", "ann").stderr

    assert daemon.command("token", "revoke", "ann").returncode == 0
    assert daemon.command("token", "revoke", "ann").returncode == 1
    assert daemon.command("token", "list").stdout == ""
    refusal(ann.get("/v1/jobs"), 401)
    assert all(event["event"] == "progress" for event in events_in(stream))
    assert daemon.user("ann").job(job_id)["state"] == "running"


def test_revoking_the_last_token_does_not_open_the_service(daemon):
    daemon.user("ann").solve(example1())
    daemon.command("token", "revoke", "ann")
    daemon.restart()
    refusal(daemon.get("/v1/jobs"), 401)
    daemon.flags = ["--no-auth"]
    daemon.restart()
    assert daemon.get("/v1/jobs").json()["jobs"] == []


def test_beyond_loopback_a_token_is_made_once_in_a_private_file(start_daemon):
    daemon = start_daemon("--listen", "0.0.0.0:0")
    daemon.restart()
    file = daemon.data / "admin-token"
    token, printed = file.read_text().strip(), daemon.log_path.read_text()
    assert file.stat().st_mode & 0o777 == 0o600
    assert printed.count(str(file)) == 1 and token[-32:] not in printed
    refusal(daemon.get("/v1/jobs"), 401)
    assert Client(daemon.url, token).get("/v1/jobs").status_code == 200
    assert daemon.command("token", "list").stdout.split()[:2] == ["admin", "admin"]


def test_a_first_token_takes_no_rights_from_a_file_in_its_place(start_daemon, tmp_path):
    public, file = tmp_path / "public", tmp_path / "admin-token"
    public.touch(0o644)
    file.mkdir()
    done = run_program("serve", "--listen", "0.0.0.0:0", "--data", tmp_path)
    assert done.returncode == 1 and "cannot write the first token" in done.stderr
    file.rmdir()
    file.symlink_to(public)
    daemon = start_daemon("--listen", "0.0.0.0:0", "--data", tmp_path)
    assert public.read_text() == "" and file.lstat().st_mode & 0o777 == 0o600
    assert Client(daemon.url, file.read_text().strip()).get("/v1/jobs").status_code == 200


def test_a_proxy_is_served_only_with_a_token_or_no_auth(start_daemon):
    names = ["Forwarded", "X-Forwarded-For", "x-forwarded-prefix", "X-Real-IP", "VIA"]
    daemon = start_daemon("--workers", 0, "--allow-host", "solver.example")
    for name in names:
        headers = {name: "anything", "Host": "solver.example"}
        detail = refusal(daemon.post("/v1/jobs", json=example1(), headers=headers), 403)
        assert name in detail and "--no-auth" in detail
    assert daemon.get("/v1/jobs", headers={"X-Viaduct": "1"}).json()["jobs"] == []
    headers = dict.fromkeys(names, "anything")
    assert start_daemon("--workers", 0, "--no-auth").get("/v1/jobs", headers=headers).ok
    assert daemon.user("ann").get("/v1/jobs", headers=headers).ok
    refusal(daemon.get("/v1/jobs", headers=headers), 401)


def test_a_proxy_that_adds_no_header_is_known_by_its_manner(daemon):
    def status(version, header):
        with daemon.connect() as wire:
            wire.sendall(f"GET /v1/jobs HTTP/{version}\r\nHost: localhost\r\n{header}\r\n".encode())
            return int(wire.recv(100).split()[1])

    close = "Connection: close\r\n"
    assert [status("1.0", close), status("1.0", ""), status("1.1", close)] == [403, 200, 200]


def test_no_auth_makes_no_token_but_does_not_disable_one(start_daemon):
    daemon = start_daemon("--listen", "0.0.0.0:0", "--no-auth", "--workers", 0)
    assert daemon.get("/v1/jobs", headers={"Host": "solver.example"}).status_code == 200
    daemon.create_token("ann")
    daemon.restart()
    refusal(daemon.get("/v1/jobs"), 401)


def test_an_open_loopback_daemon_refuses_foreign_host_names(start_daemon):
    daemon = start_daemon("--allow-host", "solver.example")
    for host in ["localhost", "LOCALHOST:9", "127.0.0.1:9", "[::1]:9", "solver.example:443"]:
        assert daemon.get("/v1/jobs", headers={"Host": host}).status_code == 200
    for host in ["other.example", "localhost.other.example", "127.0.0.1.other.example"]:
        headers = {"Host": host, "Origin": f"http://{host}"}
        assert "--allow-host" in refusal(daemon.get("/v1/jobs", headers=headers), 403)
    assert daemon.user("ann").get("/v1/jobs", headers={"Host": "other.example"}).status_code == 200


def test_only_listed_origins_and_the_services_own_get_in(start_daemon):
    daemon = start_daemon("--cors-origin", APP, "--cors-origin", "http://localhost:5173")
    ann = daemon.user("ann")
    asks = {"Origin": APP, "Access-Control-Request-Method": "POST"}
    preflight = daemon.request("OPTIONS", "/v1/jobs", headers=asks)
    assert preflight.status_code == 204
    assert "POST" in preflight.headers["Access-Control-Allow-Methods"]
    assert "Authorization" in preflight.headers["Access-Control-Allow-Headers"]
    accepted = ann.post("/v1/jobs", json=example1(), headers={"Origin": APP})
    assert "Location" in accepted.headers["Access-Control-Expose-Headers"]
    for reply in (preflight, accepted, daemon.get("/v1/jobs", headers={"Origin": APP})):
        assert reply.headers["Access-Control-Allow-Origin"] == APP
    assert ann.get("/v1/jobs", headers={"Origin": daemon.url}).status_code == 200

    for origin in [APP + ".other.example", "http://app.example", "null", "http://127.0.0.1:1"]:
        for method in ("OPTIONS", "POST"):
            reply = ann.request(method, "/v1/jobs", json=example1(), headers={"Origin": origin})
            assert "--cors-origin" in refusal(reply, 403)
            assert "Access-Control-Allow-Origin" not in reply.headers
    assert len(ann.get("/v1/jobs").json()["jobs"]) == 1


@pytest.fixture
def certificate(tmp_path):
    cert, key = tmp_path / "cert.pem", tmp_path / "key.pem"
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test"
    where = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", cert, "-keyout", key]
    subprocess.run([*make.split(), *where], check=True, capture_output=True)
    return cert, key


def test_tls(start_daemon, certificate):
    cert, key = certificate
    daemon = start_daemon("--tls-cert", cert, "--tls-key", key)
    daemon.session.verify = str(cert)
    assert daemon.url.startswith("https://")
    job = daemon.submit(endless(time_limit=0.2))
    stream = daemon.get(f"/v1/jobs/{job['id']}/events", stream=True)
    assert list(events_in(stream))[-1]["data"]["state"] == "done"
    with pytest.raises(requests.ConnectionError):
        Client(f"http://127.0.0.1:{daemon.port}").get("/healthz")
    listen = f"127.0.0.1:{daemon.port}"
    assert run_program("health", RATIOD_LISTEN=listen, RATIOD_TLS_CERT=str(cert)).returncode == 0
    assert run_program("health", RATIOD_LISTEN=listen).returncode == 1


def test_a_bad_certificate_is_named(certificate, tmp_path):
    cert, _ = certificate
    flags = ["--listen", "127.0.0.1:0", "--data", tmp_path / "data", "--tls-cert", cert]
    for key, cause in [(cert, "PEM key"), (tmp_path / "missing", "No such file")]:
        done = run_program("serve", *flags, "--tls-key", key)
        assert done.returncode == 1 and cause in done.stderr
