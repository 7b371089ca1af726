"""From an empty page to a result."""

import json
import re

import pytest
from playwright.sync_api import expect

from page.steps import expect_status, press, table, upload
from support.problems import EXAMPLE1_OPTIMUM, endless

MODEL = "maximize x/(y + 1) + y/(x + 2)\nsubject to\n  x + y <= 3\n  x >= 0\n  y >= 0\n"
NUMBER = re.compile(r"\d")


def chart_values(page, canvas):
    script = "id => Chart.getChart(id).data.datasets.map(({data}) => data.map(({y}) => y))"
    return page.evaluate(script, canvas)


def test_example1_from_an_empty_page(page):
    page.get_by_label("Examples").select_option(label="Example 1")
    press(page, "Solve")
    expect_status(page, "optimal")
    expect(page.locator("#figure-objective")).to_contain_text("4.06081")
    solution = table(page, "Solution")
    assert [float(solution[name]) for name in ("x1", "x2")] == pytest.approx([1, 1.7438], abs=2e-3)
    ratios = table(page, "Ratios").values()
    assert sum(map(float, ratios)) == pytest.approx(EXAMPLE1_OPTIMUM, abs=1e-5)
    assert list(table(page, "Binding constraints")) == ["", "x1 >= 1"]
    expect(page.locator("#picture-caption")).to_contain_text("Optimum at x1 = 1, x2 = 1.74")
    expect(page.locator("#convergence")).to_be_visible()

    with page.expect_download() as download:
        press(page, "Download result")
    assert download.value.suggested_filename == "example1.result.json"
    result = json.loads(download.value.path().read_text())
    assert result["objective"] == pytest.approx(EXAMPLE1_OPTIMUM, abs=1e-5)


def test_every_example_is_offered_and_valid(page):
    menu = page.get_by_label("Examples")
    expect(menu.locator("option").nth(5)).to_be_attached()
    for index in range(1, menu.locator("option").count()):
        with page.expect_response("**/v1/validate") as reply:
            menu.select_option(index=index)
        assert reply.value.ok and reply.value.json()["warnings"] == []


@pytest.mark.slow
def test_a_long_job_is_watched_through_a_restart_and_cancelled(open_page, daemon):
    page = open_page(daemon)
    upload(page, "long.json", json.dumps(endless()).encode())
    expect(page.locator("#attachment")).to_contain_text("long.json")
    press(page, "Solve")
    expect_status(page, "running")
    expect(page.locator("#figure-objective")).to_have_text(NUMBER)

    daemon.kill()
    expect(page.get_by_role("alert")).to_contain_text("Lost the service")
    daemon.start()
    expect(page.get_by_role("alert")).to_be_hidden()
    expect(page.locator("#figure-gap")).to_have_text(NUMBER)
    expect(page.locator("#figure-seconds")).not_to_have_text(page.inner_text("#figure-seconds"))
    assert page.evaluate("Chart.getChart('gap-canvas').scales.y.type") == "logarithmic"
    best, bound = chart_values(page, "bounds-canvas")
    assert best == sorted(best, reverse=True) and max(bound) < min(best)

    press(page, "Cancel")
    expect_status(page, "cancelled")
    result = daemon.job(page.url.rpartition("/")[2])["result"]
    shown = {name: float(value) for name, value in table(page, "Best point found").items()}
    assert len(shown) == 25 and shown == pytest.approx(result["solution"], rel=1e-7)
    assert result["objective"] <= best[-1] + 1e-9
    page.get_by_label("Filter Best point found").fill("x2")
    assert len(table(page, "Best point found")) == 7


def test_an_error_is_marked_in_place_until_it_is_mended(page):
    editor = page.get_by_label("Model text")
    editor.fill("# 𝑥 is wide\nminimize x\nsubject to\n  x + $ <= 1")
    expect(page.locator("#mirror mark")).to_have_text("$")
    expect(editor).to_have_attribute("aria-invalid", "true")
    press(page, "Line 4, column 7")
    page.keyboard.type("2")
    expect(editor).to_have_value(re.compile(r"x \+ 2 <= 1$"))
    expect(page.locator("#model-check")).to_contain_text("Minimise 1 term in 1 variable")
    expect(page.locator("#mirror mark")).to_have_count(0)


def test_options_reach_the_job_and_bad_ones_are_explained(page):
    page.get_by_label("Model text").fill(MODEL)
    page.get_by_text("Options", exact=True).click()
    page.get_by_label("Job name").fill("a+b & c")
    page.get_by_label("Time limit").fill("soon")
    press(page, "Solve")
    expect(page.locator("#model-check")).to_contain_text("time_limit")
    page.get_by_label("Time limit").fill("20")
    press(page, "Solve")
    expect(page.locator("#job-name")).to_have_text("a+b & c")


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["utf-16le", "utf-16be", "windows-1252"])
def test_an_upload_is_shown_and_solved_in_the_chosen_encoding(page, encoding):
    text = "minimize (é - 2)² + 1\r\nsubject to\r\n  0 <= é <= 5\r\n"
    upload(page, "model.txt", text.encode(encoding))
    page.get_by_label("Encoding").select_option(encoding)
    expect(page.get_by_label("Model text")).to_have_value(text.replace("\r", ""))
    press(page, "Solve")
    expect_status(page, "optimal")
    assert float(table(page, "Solution")["é"]) == pytest.approx(2, abs=2e-3)


def test_the_keyboard_alone_will_do(page):
    expect(page.get_by_label("Model text")).to_be_visible()
    for _ in range(7):
        page.keyboard.press("Tab")
    expect(page.get_by_label("Model text")).to_be_focused()
    page.keyboard.insert_text(MODEL)
    page.keyboard.press("Control+Enter")
    expect_status(page, "optimal")
    for _ in range(6):
        page.keyboard.press("Tab")
    with page.expect_download():
        page.keyboard.press("Enter")


def test_a_narrow_screen_never_scrolls_sideways(open_page, shared_daemon):
    page = open_page(shared_daemon, viewport={"width": 340, "height": 640})
    press(page, "Use this model")
    press(page, "Solve")
    expect_status(page, "optimal")
    expect(page.locator("#job-status")).to_be_in_viewport()
    for route, last in [(None, "#picture"), ("Jobs", "#jobs"), ("API", "#schema-Job")]:
        if route:
            page.get_by_role("link", name=route, exact=True).click()
        expect(page.locator(last)).to_be_visible()
        page.evaluate("document.querySelectorAll('details').forEach((part) => (part.open = true))")
        assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_a_draft_outlasts_a_job_a_reload_and_examples(page, shared_daemon):
    job = shared_daemon.submit(MODEL)
    editor = page.get_by_label("Model text")
    editor.fill("minimize draft")
    page.goto(f"{shared_daemon.url}/#/jobs/{job['id']}")
    expect(editor).to_have_value(MODEL)
    expect_status(page, "optimal")
    page.get_by_role("link", name="Solve", exact=True).click()
    expect(editor).to_have_value("minimize draft")
    page.reload()
    expect(editor).to_have_value("minimize draft")
    for example in ["Example 1", "Example 2"]:
        page.get_by_label("Examples").select_option(label=example)
    press(page, "Bring back my text")
    expect(editor).to_have_value("minimize draft")
