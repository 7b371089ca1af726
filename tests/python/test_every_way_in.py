"""One model with data has one optimum, however the data arrives."""

import json

import numpy
import pandas
import pytest

import ratiod
from support.command import solve

MODEL = """param cap = 0.25
let risk = sqrt(sum(cov[i,j]*w[i]*w[j] for i in assets for j in assets))
maximize sum(assets.mean[i]*w[i] for i in assets)/risk
subject to
  budget: sum(w[i] for i in assets) == 1
  limit: 0 <= w[i] <= cap for i in assets
  tech: sum(w[i] for i in assets if assets.sector[i] == "tech") <= 40%
"""
NAMES = ["AAPL", "MSFT", "XOM", "Smith, Inc", "NESN"]
ASSETS = pandas.DataFrame(
    {
        "name": NAMES,
        "mean": [0.14, 0.12, 0.08, 0.05, 0.06],
        "sector": ["tech", "tech", "energy", "food", "food"],
    }
)
COV = pandas.DataFrame(
    (numpy.diag([0.04, 0.03, 0.05, 0.06, 0.02]) + 0.0055).round(4), index=NAMES, columns=NAMES
)


def best_of_many_portfolios():
    """An independent check: no feasible point may beat the optimum, and some come close."""
    weights = numpy.random.default_rng(1).dirichlet([8] * 5, 200_000)
    weights = weights[(weights.max(axis=1) <= 0.3) & (weights[:, :2].sum(axis=1) <= 0.4)]
    risk = numpy.sqrt(((weights @ COV.to_numpy()) * weights).sum(axis=1))
    return (weights @ ASSETS["mean"].to_numpy() / risk).max()


def test_json_a_form_the_command_line_and_pandas_agree(shared_daemon, tmp_path):
    files = {
        "model": MODEL.encode(),
        "assets": ASSETS.to_csv(index=False).encode("utf-8-sig"),
        "cov": COV.to_csv(sep=";", decimal=",").encode("utf-16"),
    }
    paths = {"model": "sharpe.txt", "assets": "assets.csv", "cov": "risk.csv"}
    for name, path in paths.items():
        (tmp_path / path).write_bytes(files[name])
    records = {"assets": ASSETS.to_dict("records"), "cov": COV.to_dict("index"), "cap": 0.3}
    frames = {"assets": ASSETS, "cov": COV, "cap": 0.3}
    on_disk = {"assets": tmp_path / "assets.csv", "cov": tmp_path / "risk.csv", "cap": "30%"}
    flags = [
        "sharpe.txt",
        "--json",
        "--table",
        "assets.csv",
        "--table",
        "cov=risk.csv",
        "--set",
        "cap=0.3",
        "--encoding=cov=utf-16",
    ]
    files["cov"] = ("risk.csv", files["cov"], "text/csv; charset=utf-16")
    form = shared_daemon.post("/v1/jobs?wait=60", files=files, data={"cap": "0.3"})

    results = [
        shared_daemon.solve({"model": MODEL, "data": records}),
        form.json()["result"],
        json.loads(solve(*flags, cwd=tmp_path).stdout),
        ratiod.solve(MODEL, frames).to_dict(),
        ratiod.solve(tmp_path / "sharpe.txt", on_disk, encoding={"cov": "utf-16"}).to_dict(),
        ratiod.Client(shared_daemon.url).solve(MODEL, frames).to_dict(),
    ]

    sampled = best_of_many_portfolios()
    for result in results:
        assert (result["status"], result["warnings"]) == ("optimal", [])
        assert result["objective"] == pytest.approx(results[0]["objective"], rel=2e-6)
        assert sampled <= result["bound"] and result["objective"] <= 1.01 * sampled
        assert list(ratiod.Result(result)["w"]) == NAMES
