"""Jobs that wait, run on, and are shown to others."""

import pytest
from playwright.sync_api import expect

from page.steps import downloaded, expect_status, numbers, press
from support.problems import endless, example1, knapsack

pytestmark = pytest.mark.slow


def test_a_queued_job_shows_its_place(open_page, start_daemon):
    daemon = start_daemon("--workers", 0)
    jobs = [daemon.submit(example1())["id"] for _ in range(3)]
    page = open_page(daemon, f"#/jobs/{jobs[2]}")
    expect(page.locator("#job-message")).to_have_text("Number 3 in the queue.")
    for job in jobs[:2]:
        daemon.post(f"/v1/jobs/{job}/cancel")
    expect(page.locator("#job-message")).to_have_text("Next in the queue.")


def test_a_queued_job_says_why_it_waits(open_page, start_daemon):
    daemon = start_daemon("--launcher", "sh -c 'echo no route to the cluster >&2; exit 255'")
    page = open_page(daemon, f"#/jobs/{daemon.submit(example1())['id']}")
    expect(page.locator("#job-message")).to_contain_text("no route to the cluster")


def test_a_running_job_shows_its_best_point_and_is_continued(open_page, daemon):
    first = daemon.submit(endless())["id"]
    page = open_page(daemon, f"#/jobs/{first}")
    assert len(numbers(page, "Best point so far")) == 25
    expect_status(page, "running")
    expect(page.get_by_role("button", name="Continue")).to_be_hidden()
    press(page, "Cancel")
    page.get_by_label("Seconds to continue for").fill("0.3")
    press(page, "Continue")
    expect_status(page, "time limit")
    old, new = daemon.job(first), daemon.job(page.url.rpartition("/")[2])
    assert (new["continues"], new["options"]["time_limit"]) == (first, 0.3)
    assert new["result"]["objective"] <= old["result"]["objective"] + 1e-9
    page.get_by_role("link", name="The job that this continues").click()
    expect_status(page, "cancelled")


def test_alternatives_go_on_coming_after_the_optimum(open_page, daemon):
    page = open_page(daemon, f"#/jobs/{daemon.submit(knapsack(60), solutions=1000)['id']}")
    place = page.locator("#point-place")
    expect(place).to_be_visible()
    expect(place).not_to_have_text(place.inner_text())
    expect_status(page, "running")


def test_an_optimum_whose_alternatives_were_cut_short_is_continued(open_page, daemon):
    nodes = daemon.solve(knapsack(20))["nodes"]
    first = daemon.submit(knapsack(20), solutions=20, node_limit=2 * nodes, wait=60)["id"]
    page = open_page(daemon, f"#/jobs/{first}")
    expect_status(page, "optimal")
    press(page, "Continue")
    expect(page.get_by_role("link", name="The job that this continues")).to_be_visible()


def test_a_colleague_opens_a_shared_job_until_it_is_withdrawn(open_page, daemon):
    ada = daemon.user("ada")
    model = "minimize (x - goals.value[1])^2 + 1"
    job = ada.submit({"model": model, "tables": {"goals": "value\n3\n"}})
    mine = open_page(
        daemon, f"#/jobs/{job['id']}", permissions=["clipboard-read", "clipboard-write"]
    )
    mine.get_by_label("Token", exact=True).fill(ada.session.headers["Authorization"])
    mine.keyboard.press("Enter")
    expect_status(mine, "optimal")
    expect(mine.get_by_role("button", name="Continue")).to_be_hidden()
    press(mine, "Share")
    press(mine, "Copy link")
    expect(mine.get_by_role("button", name="Copied")).to_be_visible()
    link = mine.evaluate("navigator.clipboard.readText()")

    theirs = open_page(daemon, link.removeprefix(f"{daemon.url}/"))
    assert numbers(theirs, "Solution") == pytest.approx({"x": 3}, abs=0.01)
    expect(theirs.get_by_label("Model text")).to_have_value(model)
    expect(theirs.get_by_label("Model text")).not_to_be_editable()
    offered = theirs.get_by_role("button")
    expect(offered).to_have_text(["goals2 lines", "Download result", "Download CSV"])
    assert '"optimal"' in downloaded(theirs, "Download result")

    mine.reload()
    press(mine, "Stop sharing")
    expect(mine.locator("#sharing")).to_be_hidden()
    theirs.reload()
    expect(theirs.get_by_role("alert")).to_contain_text("link")
    expect(theirs.locator("#job")).to_be_hidden()
    expect(theirs.get_by_role("dialog")).to_be_hidden()


def test_the_list_is_filtered_and_cancelled_in_bulk(open_page, start_daemon):
    daemon = start_daemon("--workers", 1)
    daemon.solve(example1(name="Trial that ended"))
    for name in ("trial 1", "keep", "trial 2"):
        daemon.submit(endless() | {"name": name}, priority=-(name == "keep"))
    page = open_page(daemon, "#/jobs")
    names = page.locator("#job-rows a")
    page.get_by_label("Show jobs by name").fill("trial")
    expect(names).to_have_text(["trial 2", "trial 1", "Trial that ended"])
    page.once("dialog", lambda dialog: dialog.accept())
    press(page, "Cancel all that match")
    expect(page.locator("#list-note")).to_have_text("Cancelled 2 jobs.")
    (kept,) = daemon.get("/v1/jobs?name=keep").json()["jobs"]
    assert kept["state"] in ("queued", "running") and not kept["cancel_requested"]
    page.get_by_label("Show jobs by result").select_option("optimal")
    expect(names).to_have_text(["Trial that ended"])
    expect(page.get_by_role("button", name="Cancel all that match")).to_be_disabled()
