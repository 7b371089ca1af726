"""LP and MPS files as SCIP and HiGHS write them; write_files.py made them."""

import json
from pathlib import Path

import pytest

from support.command import solve
from support.daemon import refusal

WRITTEN = Path(__file__).parent / "written"
OPTIMA = json.loads((WRITTEN / "optima.json").read_text())
each_suffix = pytest.mark.parametrize("suffix", ["lp", "mps"])


@each_suffix
@pytest.mark.parametrize("name", OPTIMA)
def test_the_optimum_is_the_writers_own(shared_daemon, name, suffix):
    path = WRITTEN / f"{name}.{suffix}"
    from_windows = path.read_text().replace("\n", "\r\n").encode("utf-8-sig")
    has_constant = suffix == "mps" and name != "scip_quadratic"
    warnings = ["objective_constant"] if has_constant else []
    for result in (json.loads(solve("--json", path).stdout), shared_daemon.solve(from_windows)):
        assert result["status"] == "optimal"
        assert [warning["code"] for warning in result["warnings"]] == warnings
        assert result["objective"] == pytest.approx(OPTIMA[name], rel=1e-5)


@each_suffix
@pytest.mark.parametrize("name", ["scip_sos", "scip_indicator", "highs_semi-continuous"])
def test_what_is_not_read_is_named(shared_daemon, name, suffix):
    reply = shared_daemon.post("/v1/validate", data=(WRITTEN / f"{name}.{suffix}").read_bytes())
    assert refusal(reply, 422).lower().startswith(name.split("_")[1])
    assert reply.json()["line"] > 1


EITHER = "Minimize\n x\nSubject To\n x - y >= -2\n y = 0\nEnd\n"


@pytest.mark.parametrize(
    ("file", "flags", "objective", "warnings"),
    [
        ("model", [], -2, ["format_in_doubt"]),
        ("model.txt", [], -2, []),
        ("model.lp", [], 0, []),
        ("model.txt", ["--format", "lp"], 0, []),
        ("model.lp", ["--format", "text"], -2, []),
    ],
)
def test_a_suffix_or_a_format_settles_the_doubt(
    shared_daemon, tmp_path, file, flags, objective, warnings
):
    (tmp_path / file).write_text(EITHER)
    posted = shared_daemon.post(
        "/v1/jobs",
        params={"wait": 60, "format": flags[1] if flags else None},
        files={"model": (file, EITHER)},
    )
    for result in (
        json.loads(solve("--json", *flags, tmp_path / file).stdout),
        posted.json()["result"],
    ):
        assert result["objective"] == pytest.approx(objective, abs=1e-6)
        assert [each["code"] for each in result["warnings"]] == warnings
