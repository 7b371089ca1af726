"""LP and MPS files as SCIP and HiGHS write them; write_files.py made them."""

import json
from pathlib import Path

import pytest

from support.command import solve

WRITTEN = Path(__file__).parent / "written"
OPTIMA = json.loads((WRITTEN / "optima.json").read_text())
each_suffix = pytest.mark.parametrize("suffix", ["lp", "mps"])


@each_suffix
@pytest.mark.parametrize("name", OPTIMA)
def test_the_optimum_is_the_writers_own(shared_daemon, name, suffix):
    path = WRITTEN / f"{name}.{suffix}"
    from_windows = path.read_text().replace("\n", "\r\n").encode("utf-8-sig")
    has_constant = suffix == "mps" and (name == "scip_mixed" or name.startswith("highs"))
    warnings = ["objective_constant"] if has_constant else []
    for result in (json.loads(solve("--json", path).stdout), shared_daemon.solve(from_windows)):
        assert result["status"] == "optimal"
        assert [warning["code"] for warning in result["warnings"]] == warnings
        assert result["objective"] == pytest.approx(OPTIMA[name], rel=1e-5)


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


def test_validate_shows_a_choice(shared_daemon):
    reply = shared_daemon.post("/v1/validate", data="min w\nleast: w == 0 or w >= 2%\n").json()
    assert [row["label"] for row in reply["constraints"]] == ["least"]
    assert reply["definitions"][-1]["label"] == "max(min(w, -w), w - 0.02)"
