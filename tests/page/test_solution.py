"""How a point is laid out, and the answers that follow an optimum."""

import csv
import io
import itertools

import pytest
from playwright.sync_api import expect

from page.steps import chart_data, downloaded, numbers, press, solve, table, type_model

PLAN = "max 4x + 5y; hours: 2x + y <= 10; steel: x + 3y <= 15; x, y >= 0"


@pytest.fixture
def page(kept_page):
    return kept_page


@pytest.fixture
def show(page, shared_daemon):
    def open_job(model, data=None, **options):
        body = {"model": model.replace("; ", "\n"), "data": data or {}}
        job = shared_daemon.finish(shared_daemon.submit(body, **options)["id"])
        page.goto(f"{shared_daemon.url}/#/jobs/{job['id']}")
        expect(page.locator("#job-name")).to_contain_text(job["id"][:8])
        expect(page.get_by_label("Model text")).to_have_value(body["model"])
        return job

    return open_job


def test_the_largest_come_first_and_zeros_are_folded(page, show):
    caps = {f"A{k}": 0 for k in range(300)} | {"A250": 2, "A7": 1, "A120": -3}
    show("min sum(w[a] for a in cap); w[a] >= cap[a] for a in cap", {"cap": caps})
    assert list(numbers(page, "w").items()) == [("A120", -3), ("A250", 2), ("A7", 1)]
    assert chart_data(page, "[aria-label='w as bars']") == [["A120", "A250", "A7"], [-3, 2, 1]]
    page.get_by_label("Filter w").fill("a299")
    assert numbers(page, "w") == {"A299": 0}
    page.get_by_label("Filter w").fill("")

    page.get_by_label("Largest first").press("Space")
    assert list(table(page, "w")) == ["A7", "A120", "A250"]
    page.get_by_label("Show 297 zeros").check()
    assert list(table(page, "w")) == list(caps)[:200]
    page.locator("#solution").get_by_role("button", name="Show more").click()
    assert numbers(page, "w") == caps


def test_a_series_keeps_its_order_and_its_zeros(page, show):
    model = (
        "min sum(stock[t] for t in use); stock[t] == stock[t-1] - use[t] for t in use; "
        "stock[t] >= 0 for t in 0..4"
    )
    show(model, {"use": [-5, 5, -7, 4]})
    assert list(table(page, "stock").items()) == list(zip("01234", "05073", strict=True))


def test_two_indices_make_a_grid_unless_it_is_large_and_sparse(page, show):
    show(
        "min sum(m[i,j] for (i,j) in pairs) + sum(p[i,j] for i in 1..30 for j in 1..30); "
        "m[i,j] >= pairs[i,j] for (i,j) in pairs; "
        "p[i,j] >= 0 for i in 1..30 for j in 1..30; p[3,20] >= 1; p[29,2] >= 6",
        {"pairs": {"<b>": {"x": 1, "y": 0}, "c": {"z": -2, "x": 4}}},
    )
    assert table(page, "m") == {"": "x\ty\tz", "<b>": "1\t0\t", "c": "4\t\t-2"}
    assert list(table(page, "p").items()) == [("29,2", "6"), ("3,20", "1")]
    page.get_by_role("group", name="How to show m").get_by_label("Grid").uncheck()
    assert list(table(page, "m")) == ["c,x", "c,z", "<b>,x"]
    page.get_by_role("group", name="How to show p").get_by_label("Grid").check()
    assert table(page, "p")["29"].split("\t")[:3] == ["0", "6", "0"]

    page.set_viewport_size({"width": 360, "height": 700})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 360")
    page.set_viewport_size({"width": 1000, "height": 700})


def test_duals_stand_beside_what_binds(page, show):
    show(PLAN.replace("5y", "5y - 2z").replace("hours", "hours_on_the_lathe") + "; least: z >= 1")
    assert table(page, "Binding constraints") == {
        "": "At\tDual",
        "hours_on_the_lathe": "10\t1.4",
        "steel": "15\t1.2",
        "least: z >= 1": "1\t-2",
    }
    heights = [
        page.get_by_role("rowheader", name=name).bounding_box()["height"]
        for name in ("hours_on_the_lathe", "steel")
    ]
    assert heights[0] == pytest.approx(heights[1], abs=2)


def test_the_costliest_limits_lead_however_many_bind(page, show):
    show(
        "max sum(k*(x[k] - 2y[k]) for k in 1..250); cap: x[k] - y[k] <= 1 for k in 1..250; "
        "y[k] >= 0 for k in 1..250"
    )
    rows = list(table(page, "Binding constraints").items())
    assert (rows[1], rows[200]) == (("cap[250]", "1\t250"), ("cap[51]", "1\t51"))
    page.get_by_label("Filter Binding constraints").fill("[50]")
    assert table(page, "Binding constraints") == {
        "": "At\tDual",
        "cap[50]": "–\t50",
        "bound on y[50]": "0\t-50",
    }


def test_a_limit_of_zero_shows_no_rounding(page, show):
    job = show("max x + y + z; even: x + y - z == 0; x <= 0.1; y <= 0.2; z == 0.3")
    assert job["result"]["binding"][0]["value"] != 0
    assert table(page, "Binding constraints")["even"].startswith("0\t")


def test_a_gap_of_rounding_leaves_the_ticks_apart(page, show):
    job = show("max x + y; x + 2y <= 3; 2x + y <= 3; 0 <= x <= 9; 0 <= y <= 9")
    assert 0 < job["result"]["gap"] < 1e-10
    expect(page.locator("#convergence")).to_be_visible()
    ticks = page.evaluate("Chart.getChart('bounds-canvas').scales.y.ticks.map(t => t.label)")
    assert len(set(ticks)) == len(ticks) > 1


def test_stepping_through_the_alternatives(page, show):
    worth = {"tent": 9, "stove": 7, "rope": 4, "map": 1}
    model = (
        "let count = sum(take[i] for i in worth); max sum(worth[i]*take[i] for i in worth); "
        "count <= 2; binary take"
    )
    show(model, {"worth": worth}, solutions=3)
    first, *others = itertools.combinations(["tent", "stove", "rope"], 2)
    expect(page.locator("#point-place")).to_have_text("1 of 3: objective 16, the best.")
    assert tuple(table(page, "take")) == first
    for place, taken in enumerate(others, 1):
        press(page, "Next")
        expect(page.locator("#solution-title")).to_have_text(f"Alternative {place}")
        value = sum(worth[item] for item in taken)
        expect(page.locator("#point-place")).to_contain_text(f"{value}, {16 - value} worse")
        changed = {item: text for item, text in table(page, "take").items() if "was" in text}
        [dropped] = set(first) - set(taken)
        assert changed == {"rope": "1 was 0", dropped: "0 was 1"}
        assert list(table(page, "take"))[:2] == ["rope", dropped]
        rows = csv.DictReader(io.StringIO(downloaded(page, "Download CSV")))
        assert tuple(row["index"] for row in rows if row["value"] == "1") == taken
    expect(page.get_by_role("button", name="Next")).to_be_disabled()
    for name in ("Named values", "Binding constraints"):
        expect(page.get_by_role("table", name=name)).to_be_hidden()
    press(page, "Previous")
    page.keyboard.press("Enter")
    assert numbers(page, "Named values") == {"count": 2}
    expect(page.locator("#solution mark")).to_have_count(0)


def test_ranges_are_asked_for_in_the_form_and_come_back_with_the_job(open_page, shared_daemon):
    page = open_page(shared_daemon)
    type_model(page, "let s = 2x; min (x - 3)^2 + 100; y + z >= x; y, z >= 0")
    page.get_by_text("Options", exact=True).click()
    asked = {"Solutions": "2", "Within": "4%", "Ranges of": "x, y, s"}
    for label, text in asked.items():
        page.get_by_label(label, exact=True).fill(text)
    page = open_page(shared_daemon, f"#/jobs/{solve(page)}")
    for label, text in asked.items():
        expect(page.get_by_label(label, exact=True)).to_have_value(text)
    ranges = {name: text.split("\t")[1] for name, text in table(page, "Solution").items()}
    assert ranges == {"": "Range", "x": "1 to 5", "y": "0 to ∞", "z": ""}
    assert table(page, "Named values")["s"].endswith("\t2 to 10")
