"""The values of a sweep, as they are typed."""

from playwright.sync_api import expect

from page.steps import press, type_model, upload


def test_doubtful_commas_are_refused_and_a_tables_keys_are_swept(page):
    type_model(page, "param unit; maximize plants.gain[unit]*x; 0 <= x <= 1")
    upload(page, "plants.csv", b"plant,gain\nNorth,2\nSouth,3\n")
    page.get_by_text("Sweep", exact=True).click()
    values = page.get_by_label("Values", exact=True)
    values.fill("1,000,2,000")
    press(page, "Run sweep")
    expect(page.get_by_text("a space after each comma")).to_be_visible()
    values.fill("keys(plants)")
    press(page, "Run sweep")
    expect(page.locator("#sweep-rows tr")).to_contain_text(["North", "South"])
