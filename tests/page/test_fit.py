"""The plot of a fit, against the same formula in NumPy."""

import numpy as np
import pytest
from playwright.sync_api import expect

from page.steps import press, table

X = np.array([0.5, 1, 2, 3, 4, 6, 8, 12])
Z = np.array([3, 1, 4, 1, 5, 9, 2, 6])
Y = np.array([1.9, 3.1, 4.9, 5.6, 6.4, 7.6, 8.1, 8.4])
SD = np.array([0.1, 0.1, 0.2, 0.2, 0.3, 0.3, 0.4, 0.5])
CSV = "x,z,y,sd\n" + "".join(f"{x},{z},{y},{sd}\n" for x, z, y, sd in zip(X, Z, Y, SD, strict=True))
BOUNDS = "\n-20 <= a <= 20\n0.1 <= b <= 20\n"
RATE = "a*d.x[i]/(b + d.x[i])"
PLAIN = f"minimize sum((d.y[i] - {RATE})^2 for i in d)"

SERIES = """id => {
    const { data, options: { scales } } = Chart.getChart(id);
    const pairs = data.datasets.map((set) => set.data.map(({ x, y }) => [x, y]));
    return [...pairs, [scales.x.title.text, scales.y.title.text]];
}"""


@pytest.fixture
def show(kept_page, shared_daemon):
    """Opens a model's job, and gives its solution."""

    def open_job(model, tables=None, data=None, **options):
        body = {"model": model, "tables": tables or {"d": CSV}, "data": data or {}}
        job = shared_daemon.finish(shared_daemon.submit(body, time_limit=20, **options)["id"])
        kept_page.goto(f"{shared_daemon.url}/#/jobs/{job['id']}")
        expect(kept_page.locator("#job-name")).to_contain_text(job["id"][:8])
        expect(kept_page.locator("#solution")).to_be_visible()
        return job["result"]["solution"]

    return open_job


def plotted(page, canvas):
    expect(page.locator("#fit:not([aria-busy])")).to_be_visible()
    dots, line, titles = page.evaluate(SERIES, canvas)
    return np.array(dots), np.array(line), titles


def rate(x, a, b):
    return a * x / (b + x)


@pytest.mark.parametrize(
    ("objective", "formula", "scale"),
    [
        (PLAIN, rate, 1),
        (f"minimize sum((-d.y[i] + {RATE})^2 for i in d)", rate, 1),
        (f"minimize sum((({RATE} - d.y[i])/d.sd[i])^2 for i in d)", rate, 1 / SD),
        (f"min sqrt(mean(d.z[i]*(d.y[i] - {RATE})**2 for i in d))", rate, np.sqrt(Z)),
        (
            f"param half = 0.5\nlet f[i] = {RATE} for i in d\n"
            "let r[k] = f[k] - d.y[k] for k in d\n"
            "minimize half*sum(r[j]^2/d.sd[j]^2 # weighted\n  for j in 1..len(d))",
            rate,
            1 / SD,
        ),
        (
            "minimize sum(abs(a*d.x[i] + sqrt(d.x[i]) + b - d.y[i]) for i in d)",
            lambda x, a, b: a * x + np.sqrt(x) + b,
            1,
        ),
    ],
)
def test_the_curve_lies_over_its_data(kept_page, show, objective, formula, scale):
    solution = show(objective + BOUNDS)
    dots, curve, titles = plotted(kept_page, "fit-canvas")
    assert titles == ["x", "y"] and dots == pytest.approx(np.c_[X, Y])
    assert (curve[0, 0], curve[-1, 0]) == (0.5, 12) and max(np.diff(curve[:, 0])) < 0.02
    assert curve[:, 1] == pytest.approx(formula(curve[:, 0], **solution))
    residuals, _, titles = plotted(kept_page, "residual-canvas")
    assert residuals == pytest.approx(np.c_[X, scale * (Y - formula(X, **solution))], abs=1e-9)
    assert ("weighted" in titles[1]) == (np.ndim(scale) == 1)


def test_a_spreadsheet_s_table_and_a_filter(kept_page, show):
    rows = [f"r{k};{x};{y}".replace(".", ",") for k, (x, y) in enumerate(zip(X, Y, strict=True))]
    cells = "\r\n".join(['run;"<i>dose</i>";y', *rows])
    dose = 'd[i,"<i>dose</i>"]'
    power = f"sum(c[j]*{dose}^j for j in 0..2)"
    c = show(f"minimize sum((d.y[i] - {power})^2 for i in d if {dose} < 10)", {"d": cells})
    dots, curve, titles = plotted(kept_page, "fit-canvas")
    assert titles == ["<i>dose</i>", "y"] and dots == pytest.approx(np.c_[X, Y][:-1])
    assert curve[:, 1] == pytest.approx(np.polyval([c[f"c[{j}]"] for j in (2, 1, 0)], curve[:, 0]))


def test_several_inputs_give_fitted_against_observed(kept_page, show):
    model = "minimize sum((d.y[i] - a*d.x[i] - b*z[i])^2 for i in d)"
    solution = show(model, data={"z": Z.tolist()})
    dots, line, titles = plotted(kept_page, "fit-canvas")
    assert titles == ["observed y", "fitted"] and line.tolist() == [[1.9, 1.9], [8.4, 8.4]]
    assert dots == pytest.approx(np.c_[Y, solution["a"] * X + solution["b"] * Z])


def test_an_offset_does_not_turn_the_plot_over(kept_page, show):
    show("minimize sum((d.sd[i] + a*d.x[i] - d.y[i])^2 for i in d)")
    dots, _, titles = plotted(kept_page, "fit-canvas")
    assert titles == ["x", "y - sd"] and dots == pytest.approx(np.c_[X, Y - SD])


def test_two_cells_do_not_get_one_name(kept_page, show):
    show("minimize sum((d.y[i]/d.y[1] - a*d.x[i])^2 for i in d)")
    assert plotted(kept_page, "fit-canvas")[2] == ["d.x[i]", "d.y[i]/d.y[1]"]


def test_a_busy_daemon_is_asked_again(kept_page, show):
    kept_page.route("**/fit", lambda route: route.fulfill(status=503, json={}), times=1)
    show(PLAIN + BOUNDS)
    assert plotted(kept_page, "fit-canvas")[0] == pytest.approx(np.c_[X, Y])


def test_a_row_with_no_weight_is_not_drawn_as_a_perfect_fit(kept_page, show):
    show("minimize mean((d.z[i] - 1)*(d.y[i] - a*d.x[i])^2 for i in d)")
    assert plotted(kept_page, "residual-canvas")[0][:, 0].tolist() == X[Z != 1].tolist()


def test_a_sample_of_many_rows_has_every_input_and_the_outlier(kept_page, show):
    x = np.tile([1, 2, 3], 3000)
    y = 2 * x + np.sin(np.arange(9000)) / x
    y[4001] = 90
    cells = "x,y\n" + "".join(f"{a},{b}\n" for a, b in zip(x, y, strict=True))
    show("minimize sum((d.y[i] - a*d.x[i])^2 for i in d)", {"d": cells})
    dots = plotted(kept_page, "fit-canvas")[0]
    assert 3000 <= len(dots) <= 3040 and dots[:, 1].max() == 90
    assert min(sum(dots[:, 0] == value) for value in (1, 2, 3)) > 900


def test_the_curve_is_broken_at_a_pole(kept_page, show):
    cells = "x,y\n" + "".join(f"{x},{1 / (x - 5)}\n" for x in X)
    show("minimize sum((d.y[i] - a/(d.x[i] - b))^2 for i in d)\n4.5 <= b <= 5.5", {"d": cells})
    x, y = plotted(kept_page, "fit-canvas")[1].T
    assert np.isnan(y[abs(x - 5) < 0.1]).all() and not np.isnan(y[abs(x - 5) > 0.9]).any()


def test_what_is_no_fit_is_not_drawn(kept_page, show):
    show(PLAIN.replace("minimize ", "minimize -") + BOUNDS)
    expect(kept_page.locator("#fit:not([aria-busy])")).to_have_attribute("hidden", "")


def test_an_alternative_has_its_own_curve(kept_page, show):
    best = show("minimize sum((d.y[i] - n*d.x[i])^2 for i in d)\ninteger n", solutions=2)
    assert best == {"n": 1} and plotted(kept_page, "fit-canvas")[1][-1].tolist() == [12, 12]
    kept_page.locator("#next-point").click()
    assert plotted(kept_page, "fit-canvas")[1][-1].tolist() == [12, 0]


def test_a_shared_fit_has_its_curve_and_ranges(kept_page, show, open_page, shared_daemon):
    show("minimize sum(((d.y[i] - a*d.x[i])/d.sd[i])^2 for i in d)", within=1)
    press(kept_page, "Share")
    link = kept_page.get_by_label("Read-only link")
    expect(link).to_be_visible()
    page = open_page(shared_daemon, link.input_value().removeprefix(f"{shared_daemon.url}/"))
    assert plotted(page, "fit-canvas")[0] == pytest.approx(np.c_[X, Y])
    error = 1 / np.linalg.norm(X / SD)
    slope = sum(X * Y / SD**2) * error**2
    ends = map(float, table(page, "Solution")["a"].split("\t")[1].split(" to "))
    assert list(ends) == pytest.approx([slope - error, slope + error], abs=1e-3)
