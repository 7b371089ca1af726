"""A form's files may be packed with gzip."""

import gzip

import pytest

from support.daemon import refusal

MODEL = b"maximize sum(t[k]*x for k in t)\n0 <= x <= 1\n"


def test_a_packed_part_is_read_as_the_file_within(shared_daemon):
    def solve(**files):
        packed = {name: (file, gzip.compress(content)) for name, (file, content) in files.items()}
        return shared_daemon.post("/v1/jobs?wait=60&encoding=cp1252", files=packed).json()["result"]

    table = ("t.csv.gz", "[id],v\né,3\nb,4\n".encode("cp1252"))
    assert solve(model=("m.txt.gz", MODEL), t=table)["objective"] == pytest.approx(7)
    assert solve(model=("m.lp.gz", b"min x\nst\n x <= 1\nend\n"))["solution"] == {"x": 0}


def test_a_damaged_part_is_named(shared_daemon):
    files = {"model": MODEL, "t": gzip.compress(b"1,2")[:-6]}
    assert '"t" is gzip, but' in refusal(shared_daemon.post("/v1/validate", files=files), 400)


def test_the_body_limit_holds_for_all_parts_together(start_daemon):
    daemon = start_daemon("--max-body", "200K", "--workers", 0)

    def validate(*sizes):
        parts = {name: gzip.compress(b"[1]".ljust(n)) for name, n in zip("tu", sizes, strict=False)}
        return daemon.post("/v1/validate", files={"model": MODEL, **parts})

    assert validate(150 << 10).status_code == 200
    for sizes in ([150 << 10] * 2, [20 << 20]):
        assert "once unpacked, passes the body limit" in refusal(validate(*sizes), 413)
