"""The picture of a model in two variables, read back from its canvas."""

import math
import re

import pytest
from playwright.sync_api import expect

PIXEL = """([x, y]) => {
    const { canvas, scales } = Chart.getChart("picture-canvas");
    const copy = new OffscreenCanvas(1, 1).getContext("2d");
    const [left, top] = [scales.x.getPixelForValue(x), scales.y.getPixelForValue(y)];
    copy.drawImage(canvas, -Math.floor(left), -Math.floor(top));
    const [red, green, blue, alpha] = copy.getImageData(0, 0, 1, 1).data;
    return { painted: alpha > 200 && Math.max(red, green, blue) - Math.min(red, green, blue) > 25,
             light: red + 2 * green };
}"""


@pytest.fixture
def page(kept_page):
    kept_page.get_by_label("Model text").fill("")
    expect(kept_page.locator("#picture")).to_be_hidden()
    kept_page.evaluate("document.getElementById('picture-scale').replaceChildren()")
    return kept_page


def draw(page, model):
    page.get_by_label("Model text").fill(model.replace("; ", "\n"))
    expect(page.locator("#picture-scale .ramp")).to_be_visible()


@pytest.mark.parametrize(
    ("constraints", "inside", "outside"),
    [
        ("x + y <= 3; x >= 0; y >= 0", [(0.2, 2.6), (2.6, 0.2)], [(1.7, 1.7), (-0.1, 1.1)]),
        ("1 <= (x - 50)^2 + y^2 <= 4", [(51.5, 0.1), (50.1, -1.9)], [(50.1, 0.1), (51.9, 1.9)]),
        ("x^2 + y^2 == 0.0001", [(0.006, 0.008), (-0.01, 0)], [(0.003, 0.003)]),
        ("x + y == 2; 0 <= x <= 2", [(0.7, 1.3)], [(0.7, 0.9)]),
        ("y - 1/x == 0; -2 <= x <= 2; -2 <= y <= 2", [(0.8, 1.25)], [(0, 0.3)]),
        ("x + y <= 4; x >= 0; y >= 0; integer x, y", [(1, 3), (0, 0)], [(1.5, 1.5), (2, 3)]),
        ("x + y <= 4; x >= 0; y >= 0; integer y", [(1.3, 2)], [(1.3, 1.5), (2.4, 2)]),
        (
            "x <= 1 or x >= 2 and y >= 2; 0 <= x <= 3; 0 <= y <= 3",
            [(0.5, 1), (2.5, 2.5)],
            [(2.5, 1)],
        ),
        ("x == 0 or x >= 2; 0 <= x <= 3; 0 <= y <= 3", [(0, 1.3), (2.5, 1.3)], [(1, 1.3)]),
        ("x == y or x + y == 2; 0 <= x <= 2", [(0.3, 0.3), (0.3, 1.7)], [(0.3, 1)]),
        ("if y == 0 then x <= 1; 0 <= x <= 3; binary y", [(0.5, 0), (2, 1)], [(2, 0)]),
        (
            "0 <= y <= piecewise(x, [0, 1, 3], [0, 2, 1])",
            [(1, 1.8), (2.8, 1)],
            [(0.3, 1), (2.8, 1.5)],
        ),
        ("x >= 1; y >= 1", [(2.2, 3.1)], [(0.95, 2.2)]),
    ],
)
def test_only_the_feasible_region_is_painted(page, constraints, inside, outside):
    draw(page, f"minimize x + 2y; subject to; {constraints}")
    painted = [page.evaluate(PIXEL, point)["painted"] for point in inside + outside]
    assert painted == [True] * len(inside) + [False] * len(outside)


@pytest.mark.parametrize(
    ("objective", "inside", "outside"),
    [
        ("sqrt(1 - x^2 - y^2)", [(0.1, 0.1), (-0.6, 0.6)], [(0.8, 0.8)]),
        ("log(x*y)/exp(abs(x))", [(1, 1), (-1, -1.5)], [(1, -1), (-0.5, 0.5)]),
        ("(x - y)^1.5 + x^3", [(1, -1), (-1, -1.5)], [(-1, 1)]),
        ("x; s.t. max(abs(x), min(y, 3)^2) >= 1", [(1.5, 0.1), (0.1, -1.5)], [(0.5, 0.5)]),
    ],
)
def test_functions_are_blank_where_they_are_undefined(page, objective, inside, outside):
    draw(page, f"maximize {objective}; subject to; -2 <= x <= 2; -2 <= y <= 2")
    painted = [page.evaluate(PIXEL, point)["painted"] for point in inside + outside]
    assert painted == [True] * len(inside) + [False] * len(outside)


def test_the_value_under_the_pointer_is_the_objective_s(page):
    waves = (
        "erf(x) + atan(y)*tanh(x) + sin(x)*cos(y/2) + tan(y/2) + ceil(x/3) + floor(y/3) + sign(x)"
    )
    draw(page, f"maximize log2(1 + x)*sqrt(y)/2^x + {waves}; subject to; 0 <= x <= 2; 0 <= y <= 2")
    page.locator("#picture-canvas").hover()
    expect(page.locator("#picture-caption")).to_contain_text(" at x = ")
    value, x, y = map(float, re.findall(r"[\d.]+", page.inner_text("#picture-caption")))
    expected = math.log2(1 + x) * math.sqrt(y) / 2**x + eval(
        waves, {**vars(math), "sign": bool}, {"x": x, "y": y}
    )
    assert value == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("sense", "sign"), [("maximize", 1), ("minimize", -1)])
def test_better_is_brighter(page, sense, sign):
    draw(page, f"{sense} (x - 0.1y)*(x + 1)/(y^2 + 1); subject to; 0 <= x <= 2; 0 <= y <= 2")
    high, low = (page.evaluate(PIXEL, point)["light"] for point in [(1.9, 0.1), (0.1, 1.9)])
    assert sign * (high - low) > 300


def test_with_no_objective_the_region_is_drawn_alone(page):
    page.get_by_label("Model text").fill("x^2 + y^2 <= 4\nx >= 1")
    expect(page.locator("#model-check")).to_contain_text("Find a point in 2 variables")
    expect(page.get_by_role("heading", name="Feasible region", exact=True)).to_be_visible()
    expect(page.locator("#picture-scale .ramp")).to_be_attached()
    expect(page.locator("#picture-scale")).to_be_hidden()
    assert [page.evaluate(PIXEL, point)["painted"] for point in [(1.5, 0), (1.9, 1.5)]] == [
        True,
        False,
    ]


def test_three_variables_have_no_picture(page):
    draw(page, "minimize x + y; subject to; 0 <= x <= 1; 0 <= y <= 1")
    page.get_by_label("Model text").fill("minimize x + y + z")
    expect(page.locator("#picture")).to_be_hidden()
