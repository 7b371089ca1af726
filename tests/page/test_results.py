"""What the page says of a result, and when it stops standing by it."""

import csv
import io
import json
import re

import pytest
from playwright.sync_api import expect

from page.steps import chart_data, downloaded, numbers, press, solve, table, type_model

HILL = "let size = x^2 + 4; maximize x/size; subject to; 0 <= x <= 10"


def test_an_edit_marks_the_result_until_it_is_undone(page):
    type_model(page, HILL)
    solve(page)
    page.get_by_label("Model text").press("End")
    page.keyboard.type("0")
    expect(page.locator("#stale")).to_contain_text("Out of date")
    expect(page.locator("#job-status .badge")).to_have_css("text-decoration-line", "line-through")
    page.keyboard.press("Backspace")
    expect(page.locator("#stale")).to_be_hidden()

    type_model(page, "minimize y^2")
    press(page, "Show what was solved")
    expect(page.get_by_label("Model text")).to_have_value(HILL.replace("; ", "\n"))
    expect(page.locator("#stale")).to_be_hidden()
    press(page, "Bring back my text")
    expect(page.get_by_label("Model text")).to_have_value("minimize y^2")


def test_the_solution_comes_first_with_its_named_values_and_relative_gap(page, shared_daemon):
    type_model(page, HILL)
    result = shared_daemon.job(solve(page))["result"]
    assert numbers(page, "Solution") == pytest.approx({"x": 2}, abs=0.01)
    assert numbers(page, "Named values") == pytest.approx({"size": 8}, abs=0.05)
    shown = float(page.inner_text("#figure-relative-gap"))
    assert shown == pytest.approx(result["relative_gap"], rel=0.06)
    expect(page.locator("#convergence")).to_be_visible()
    solution, charts = (page.locator(part).bounding_box() for part in ("#solution", "#convergence"))
    assert solution["y"] + solution["height"] <= charts["y"]


def test_indexed_variables_are_a_table_bars_and_a_file(open_page, shared_daemon):
    wanted = {"=1+1": 3, '<b>, "é"': -2, "plain": 0.5}
    model = (
        "minimize sum((w[i] - wanted[i])^2 for i in wanted) + (z - 1)^2\n"
        "  + sum((m[i,j] - 10*i - j)^2 for i in 1..2 for j in 1..3)\n"
    )
    job = shared_daemon.submit({"model": model, "data": {"wanted": wanted}})
    page = open_page(shared_daemon, f"#/jobs/{job['id']}")
    shown = numbers(page, "w")
    assert shown == pytest.approx(wanted, abs=0.01)
    labels, bars = chart_data(page, "[aria-label='w as bars']")
    assert (labels, bars) == (list(shown), pytest.approx(list(shown.values())))
    matrix = table(page, "m")
    assert matrix.pop("").split() == ["1", "2", "3"]
    assert [round(float(cell)) for cell in matrix["2"].split()] == [21, 22, 23]

    header, *rows = csv.reader(io.StringIO(downloaded(page, "Download CSV")))
    assert header == ["variable", "index", "value"]
    assert [float(row[2]) for row in rows] == list(
        shared_daemon.finish(job["id"])["result"]["solution"].values()
    )
    assert [row[:2] for row in rows[:2]] == [["w", "'=1+1"], ["w", '<b>, "é"']]
    assert [row[:2] for row in rows[3:5]] == [["z", ""], ["m", "1,1"]]


def test_a_warning_is_marked_before_and_after_solving(page):
    type_model(page, "maximize price; subject to; 0 <= price <= 9; prcie <= 4")
    expect(page.locator("#model-check .warn")).to_contain_text("prcie")
    expect(page.locator("#mirror > div").nth(3).locator("mark.warning")).to_contain_text("prcie")
    expect(page.get_by_label("Model text")).to_have_attribute("aria-invalid", "false")
    solve(page)
    page.locator("#job-remarks").get_by_role("button", name="Line 4").click()
    selected = "area => area.value.slice(area.selectionStart, area.selectionEnd)"
    assert "prcie" in page.get_by_label("Model text").evaluate(selected)


def test_the_lines_of_a_conflict_are_marked_while_they_stand(page):
    model = "minimize x + y + z^2; subject to; much: x + y >= 5; x + z <= 9; x <= 1; y <= 2"
    type_model(page, model)
    solve(page, "infeasible")
    expect(page.get_by_role("list", name="Conflict").get_by_role("listitem")).to_have_count(3)
    lines = page.locator("#mirror > div.conflict")
    expect(lines).to_have_text(["much: x + y >= 5", "x <= 1", "y <= 2"])
    type_model(page, model + "0")
    expect(lines).to_have_count(0)


def test_functions_and_generators_are_coloured(page):
    type_model(page, "param n = 3; let s = sum(sqrt(x[i]) for i in 1..n); max s; max(s, 1) <= 40%")
    keywords = ["param", "let", "for", "in", "max"]
    expect(page.locator("#mirror .syntax-keyword")).to_have_text(keywords)
    expect(page.locator("#mirror .syntax-function")).to_have_text(["sum", "sqrt", "max"])
    expect(page.locator("#mirror .syntax-number")).to_have_text(["3", "1", "1", "40%"])
    type_model(page, "if a == 0 then b <= 0 else b <= piecewise(c, xs, ys); b == 0 or b >= then1")
    expect(page.locator("#mirror .syntax-keyword")).to_have_text(["if", "then", "else", "or"])
    expect(page.locator("#mirror .syntax-function")).to_have_text(["piecewise"])


@pytest.mark.parametrize("in_body", [False, True])
def test_solving_a_job_again_keeps_its_options(open_page, shared_daemon, in_body):
    model = HILL.replace("; ", "\n") + "\noptions node_limit = 5000\n"
    options = {"time_limit": 17, "abs_gap": 1e-6, "rel_gap": 0.01, "threads": 2}
    body = json.dumps({"model": model, "options": options}) if in_body else model
    first = shared_daemon.submit(body, name="mine", priority=-3, **({} if in_body else options))
    page = open_page(shared_daemon, f"#/jobs/{first['id']}")
    expect(page.locator("#options-set")).to_contain_text("time_limit = 17")
    expect(page.locator("#options-set")).not_to_contain_text("node_limit")
    second = shared_daemon.job(solve(page))
    assert second["id"] != first["id"]
    for field in ("options", "name", "priority"):
        assert second[field] == first[field]


def test_a_job_s_options_do_not_leak_into_the_draft(page, shared_daemon):
    job = shared_daemon.submit(HILL.replace("; ", "\n"), time_limit=17)
    type_model(page, "minimize x^2")
    page.goto(f"{shared_daemon.url}/#/jobs/{job['id']}")
    expect(page.locator("#options-set")).to_have_text(re.compile("17"))
    page.get_by_role("link", name="Solve", exact=True).click()
    expect(page.get_by_label("Model text")).to_have_value("minimize x^2")
    expect(page.locator("#options-set")).to_have_text("")
