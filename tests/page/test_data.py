"""Tables by upload and by paste, and sweeps."""

import csv
import io

import pytest
from playwright.sync_api import expect

from page.steps import chart_data, downloaded, numbers, press, solve, type_model, upload
from support.problems import endless

NEAREST = "minimize sum((x[i] - goals.value[i])^2 for i in goals)"
PEAK = "param top = 4; let half = x/2; maximize x/(x^2 + top); subject to; 0 <= x <= 9"


def sweep(page, values):
    page.get_by_text("Sweep", exact=True).click()
    page.get_by_label("Values", exact=True).fill(values)
    press(page, "Run sweep")


def test_an_uploaded_table_is_solved_stored_and_changed(page):
    type_model(page, NEAREST)
    expect(page.locator("#model-check .bad")).to_contain_text("goals")
    upload(page, "goals.csv", "name;value\r\nж;1,5\r\nb;-2\r\n".encode("cp1251"))
    expect(page.locator("#encoding-cause")).to_have_text("Line 2 of goals.csv is not UTF-8 text.")
    for encoding in ("windows-1252", "windows-1251"):
        page.get_by_label("Encoding").select_option(encoding)
        expect(page.locator("#encoding-cause")).to_have_text(f"Read goals.csv as {encoding}.")
    expect(page.locator("#model-check")).to_contain_text("2 variables")
    solve(page)
    assert numbers(page, "x") == pytest.approx({"ж": 1.5, "b": -2}, abs=0.01)

    page.reload()
    expect(page.get_by_label("Model text")).to_have_value(NEAREST)
    press(page, "Table goals")
    page.get_by_label("Cells").fill("name,value\nc,7\n")
    press(page, "Use this table")
    expect(page.locator("#stale")).to_be_visible()
    solve(page)
    assert numbers(page, "x") == pytest.approx({"c": 7}, abs=0.01)
    press(page, "Remove goals")
    expect(page.locator("#model-check .bad")).to_contain_text("goals")


def test_cells_are_pasted_from_a_spreadsheet(open_page, shared_daemon):
    page = open_page(shared_daemon, permissions=["clipboard-read", "clipboard-write"])
    type_model(page, NEAREST)
    page.evaluate("navigator.clipboard.writeText('Name\\tValue\\r\\na\\t4.5%\\r\\nb\\t2\\r\\n')")
    press(page, "Paste a table")
    page.get_by_label("Cells").press("Control+V")
    expect(page.get_by_label("Cells")).not_to_have_value("")
    press(page, "Use this table")
    expect(page.get_by_role("dialog")).to_contain_text("Give the name")
    page.get_by_label("Name in the model").fill("goals")
    press(page, "Use this table")
    page.reload()
    solve(page)
    assert numbers(page, "x") == pytest.approx({"a": 0.045, "b": 2}, abs=0.002)


def test_a_bad_cell_leads_to_its_row(page):
    upload(page, "goals.csv", b"name,value\na,1\nb,many\n", "Add CSV file")
    upload(page, "model.txt", NEAREST.encode())
    press(page, "goals.csv, row 3, column 2")
    selected = "area => area.value.slice(area.selectionStart, area.selectionEnd)"
    assert page.get_by_label("Cells").evaluate(selected) == "b,many"
    expect(page.locator("#mirror mark")).to_have_count(0)


def test_a_model_and_its_table_are_dropped_together(page):
    files = page.evaluate_handle(
        """(texts) => {
            const transfer = new DataTransfer();
            for (const [name, text] of texts) transfer.items.add(new File([text], name));
            return transfer;
        }""",
        [["goals.tsv", "name\tvalue\na\t3\n"], ["model.txt", NEAREST]],
    )
    page.locator("#model-form").dispatch_event("drop", {"dataTransfer": files})
    expect(page.locator("#model-check")).to_contain_text("in 1 variable")
    expect(page.get_by_role("button", name="Table goals")).to_be_visible()


def test_a_workbook_is_refused_with_the_cure(page):
    upload(page, "goals.xlsx", b"PK\3\4\0\0\0\0")
    expect(page.locator("#model-check")).to_contain_text("Save the sheet as CSV")


def test_an_lp_file_is_known_by_its_suffix(page):
    upload(page, "plan.lp", b"Minimize\n x + 2 y\nSubject To\n c: x + y >= 1\nEnd\n")
    solve(page)
    assert numbers(page, "Solution") == pytest.approx({"x": 1, "y": 0}, abs=1e-5)


def test_a_sweep_is_plotted_listed_and_saved(page):
    type_model(page, PEAK)
    sweep(page, "9:1:1")
    expect(page.locator("#model-check .bad")).to_contain_text("step")
    expect(page.locator("#mirror mark")).to_have_count(0)
    page.get_by_label("Values", exact=True).fill("16, 1, 4")
    page.keyboard.press("Enter")
    expect(page.locator("#sweep-summary")).to_have_text("3 cases: 3 optimal.")
    _, points = chart_data(page, "#sweep-canvas")
    assert points == [pytest.approx([top, 0.5 / top**0.5], abs=1e-5) for top in (1, 4, 16)]
    page.get_by_label("Plot", exact=True).select_option(label="half")
    _, points = chart_data(page, "#sweep-canvas")
    assert [y for _, y in points] == pytest.approx([0.5, 1, 2], abs=0.01)
    rows = csv.DictReader(io.StringIO(downloaded(page, "Download all cases")))
    assert [row["top"] for row in rows] == ["16", "1", "4"]

    page.get_by_role("link", name="top = 16").click()
    expect(page.get_by_label("Value of top")).to_have_value("16")
    assert numbers(page, "Solution") == pytest.approx({"x": 4}, abs=0.02)
    page.get_by_role("link", name="Back to the sweep").click()
    expect(page.get_by_label("Value of top")).to_have_count(0)
    expect(page.locator("#sweep-plot")).to_be_visible()


@pytest.mark.slow
def test_a_sweep_is_cancelled_whole(open_page, daemon):
    batch = daemon.post("/v1/batches", json={"problems": [endless()] * 3}).json()
    page = open_page(daemon, f"#/batches/{batch['id']}")
    expect(page.locator("#sweep-status")).to_have_text("running")
    press(page, "Cancel")
    expect(page.locator("#sweep-summary")).to_have_text("3 cases: 3 cancelled.")
