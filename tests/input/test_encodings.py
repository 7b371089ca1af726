"""Text is UTF-8, or in the encoding that is named. Nothing is guessed."""

import json
import sqlite3
from contextlib import closing

import pytest

from support.command import solve
from support.daemon import refusal

MODEL = "maximize {0}\n0 <= {0} <= 2\n"
FILTER = 'maximize sum(t.v[k]*x for k in t if t.kind[k] == "газ")\n0 <= x <= 1\n'
TABLE = "name,kind,v\nа,газ,3\nб,нефть,4\n"
NAMES = {
    "windows-1251": "доля",
    "cp1252": "débit",
    "cp1255": "שם",
    "shift_jis": "比率",
    "utf-16": "α",
    "UTF-16BE": "x",
    "utf-32": "x",
}


@pytest.mark.parametrize("encoding", NAMES)
def test_an_encoding_is_read_only_if_it_is_named(way_in, shared_daemon, tmp_path, encoding):
    name = NAMES[encoding]
    text = f"{MODEL.format(name)}# {name}"
    words, line = way_in.refuse(text.encode(encoding))
    assert "not UTF-8" in words and "--encoding" in words and line == 1

    (tmp_path / "model").write_bytes(text.encode(encoding))
    here = json.loads(solve("--json", "--encoding", encoding, tmp_path / "model").stdout)
    job = shared_daemon.submit(text.encode(encoding), encoding=encoding, wait=60)
    assert here["solution"] == job["result"]["solution"] == {name: 2}
    assert shared_daemon.get(f"/v1/jobs/{job['id']}/problem").content == text.encode()


@pytest.mark.parametrize(
    ("encoding", "body"), [("utf-8", b"\xd0\xb0b\xe9"), ("windows-1251", b"\xe0b\x98")]
)
def test_a_byte_that_does_not_fit_is_placed(shared_daemon, encoding, body):
    files = {"model": ("m", "min x"), "t": ("t.csv", b"n,v\r\n" + body)}
    error = shared_daemon.post(f"/v1/validate?encoding={encoding}", files=files).json()
    assert (error["file"], error["line"], error["column"]) == ("t.csv", 2, 3)
    assert f"0x{body[-1]:02X} here is not {encoding}" in error["detail"]


@pytest.mark.parametrize("name", ["klingon", "utf-8//IGNORE", ""])
def test_an_unknown_encoding_is_refused(shared_daemon, name):
    reply = shared_daemon.post("/v1/validate", params={"encoding": name}, data=b"min x")
    assert "There is no encoding" in refusal(reply, 400)


def test_one_table_may_differ_from_its_model(shared_daemon, tmp_path):
    (tmp_path / "t.csv").write_bytes(TABLE.encode("cp1251"))

    def run(*encodings):
        flags = [f"--encoding={encoding}" for encoding in encodings]
        return solve("--json", "--table=t.csv", *flags, "-", text=FILTER, cwd=tmp_path)

    assert run().stderr.startswith("t.csv:2:1: The byte 0xE0")
    assert "nor a table's name" in run("u=cp1251").stderr
    for encodings in (["t=cp1251"], ["model=utf-8", "cp1251"]):
        assert json.loads(run(*encodings).stdout)["objective"] == pytest.approx(3)
    table = ("t.csv", TABLE.encode("cp1251"), 'text/csv; Charset="cp1251"')
    reply = shared_daemon.post(
        "/v1/jobs?wait=60&encoding=utf-16", data={"model": FILTER}, files={"t": table}
    )
    assert reply.json()["result"]["objective"] == pytest.approx(3)


@pytest.mark.parametrize("encoding", ["utf-16", "cp1252"])
def test_a_queued_job_that_a_release_took_in_another_encoding(start_daemon, encoding):
    daemon = start_daemon("--workers", 0)
    text = MODEL.format("débit")
    job = daemon.submit(text.encode())
    daemon.stop()
    with closing(sqlite3.connect(daemon.data / "ratiod.db")) as database, database:
        database.execute("UPDATE problems SET body = ?", [text.encode(encoding)])

    daemon = start_daemon("--data", daemon.data)
    job = daemon.finish(job["id"])
    assert (job["state"], job["attempts"]) == ("failed", 1)
    assert "not UTF-8" in job["error"] and "?encoding=" in job["error"]
    problem = daemon.get(f"/v1/jobs/{job['id']}/problem").content
    assert problem == text.encode(encoding)
    assert daemon.submit(problem, encoding=encoding, wait=60)["result"]["solution"] == {"débit": 2}
