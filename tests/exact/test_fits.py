"""Curve fits with no start, whose data lie exactly on a curve but for a residual that is known."""

import numpy as np
import pytest

from exact.one_line import result_of

TIMES = np.linspace(0.1, 6, 24)


def decays(a, b, c, d):
    return a * np.exp(-c * TIMES) + b * np.exp(-d * TIMES)


def peak(a, b, c, d):
    return a + b * np.exp(-((TIMES - c) ** 2) / d**2)


def rational(a, b, c, d):
    return (a + b * TIMES) / (1 + c * TIMES + d * TIMES**2)


CURVES = {
    "a*exp(-c*{t}) + b*exp(-d*{t})": decays,
    "a + b*exp(-({t} - c)^2/d^2)": peak,
    "(a + b*{t})/(1 + c*{t} + d*{t}^2)": rational,
}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("text", CURVES)
def test_the_planted_fit_is_found_and_proven(text, seed):
    """Noise at right angles to the curve's slopes leaves the planted parameters best."""
    rng, curve = np.random.default_rng(seed), CURVES[text]
    planted = np.array([2, 5, 3, 0.5]) * rng.uniform(0.8, 1.2, 4)
    slopes = np.column_stack([curve(*(planted + 1e-30j * unit)).imag * 1e30 for unit in np.eye(4)])
    noise = 0.003 * rng.normal(size=len(TIMES))
    noise -= slopes @ np.linalg.lstsq(slopes, noise, rcond=None)[0]
    squares = " + ".join(
        f"({y:.15f} - ({text.format(t=f'{t:.15f}')}))^2"
        for t, y in zip(TIMES, curve(*planted) + noise, strict=True)
    )
    ranges = "0 <= a <= 1000; 0 <= b <= 1000; 0 <= c <= 50; 0.01 <= d <= 50"
    result = result_of(f"min {squares}; {ranges}", "--node-limit=30000")
    assert result["status"] == "optimal"
    assert result["bound"] <= noise @ noise * (1 + 1e-9)
    assert result["objective"] == pytest.approx(noise @ noise, rel=2e-6)


OPEN = {
    "a/(1 + exp(-(b + c*t)))": ([9, -4, 1.5], ""),
    "a/(1 + b*exp(-c*t))": ([9, 50, 1.5], "a, b, c >= 0"),
    "9/(1 + exp(-a - b*t))": ([-4, 1.5], ""),
    "a + (b - a)/(1 + (c/t)^d)": ([1, 9, 2, 2.5], "c, d >= 0"),
    "a*t^c/(b^c + t^c)": ([9, 2, 2.5], "a, b, c >= 0"),
    "a + b*t/(c + t)": ([1, 9, 1.5], "c >= 0"),
    "a*t/(b + t + t^2/c)": ([20, 1, 2], "a, b, c >= 0"),
    "a*exp(-b*exp(-c*t))": ([9, 6, 1], "a, b, c >= 0"),
    "a*(1 - exp(-b*(t - c)))": ([9, 0.7, -0.5], "a, b >= 0"),
    "a + b*exp(-c*t)": ([2, 7, 0.8], ""),
    "a*exp(-c*t) + b*exp(-d*t)": ([6, 3, 3, 0.3], "a, b, c, d >= 0"),
    "a + b*exp(-(t - c)^2/d^2)": ([1, 8, 3, 1], "b, d >= 0"),
}


def values_of(text, parameters):
    names = dict(zip("abcd", parameters, strict=False), t=TIMES, exp=np.exp)
    return eval(text.replace("^", "**"), names)


def fit_of(text, data, signs, *flags):
    squares = " + ".join(
        f"({y:.12f} - ({text.replace('t', f'{t:.12f}')}))^2"
        for t, y in zip(TIMES, data, strict=True)
    )
    return result_of("; ".join(filter(None, [f"min {squares}", signs])), *flags)


@pytest.mark.parametrize("text", OPEN)
def test_a_fit_with_no_finite_box_is_proven(text):
    planted, signs = OPEN[text]
    units = np.eye(len(planted))
    slopes = np.column_stack([values_of(text, planted + 1e-30j * u).imag * 1e30 for u in units])
    noise = 0.03 * np.random.default_rng(1).normal(size=len(TIMES))
    noise -= slopes @ np.linalg.lstsq(slopes, noise, rcond=None)[0]
    result = fit_of(text, values_of(text, planted) + noise, signs, "--node-limit=5000")
    assert result["status"] == "optimal"
    assert result["bound"] <= noise @ noise * (1 + 1e-8)
    assert result["objective"] == pytest.approx(noise @ noise, rel=2e-6)


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("a/(1 + exp(-(b + c*t)))", "exp(t/2)"),
        ("a/(1 + exp(-(b + c*t)))", "5*(t > 3.3)"),
        ("a/(1 + b*exp(-c*t))", "5*(t > 3.3)"),
        ("a + b*exp(-c*t)", "1 + t"),
        ("a + b*t/(c + t)", "3 - 1/t"),
        ("a*t/(b + t + t^2/c)", "9*t/(2 + t^2)"),
        ("a*exp(-b*exp(-c*t))", "exp(t/2)"),
        ("a*exp(-c*t) + b*exp(-d*t)", "5*exp(-t) + 2*(t < 0.2)"),
        ("a*exp(-c*t) + b*exp(-d*t)", "5*exp(-t)"),
        ("a + b*exp(-(t - c)^2/d^2)", "9 - (t - 3)^2"),
    ],
)
def test_no_bound_passes_a_curve_that_is_only_approached(text, limit):
    """The last but one is met by many points, as its second decay is not determined."""
    noise = 0.01 * np.random.default_rng(2).normal(size=len(TIMES))
    result = fit_of(text, values_of(limit, []) + noise, OPEN[text][1], "--node-limit=4000")
    assert result["bound"] is None or result["bound"] <= noise @ noise
    assert result["bound"] is None or result["bound"] <= result["objective"]


@pytest.mark.parametrize("seed", range(4))
def test_an_exact_fit_gets_all_its_digits(seed):
    rates = np.array([1, 3, 5]) * np.random.default_rng(seed).uniform(0.9, 1.1, 3)
    squares = " + ".join(
        f"({np.exp(-rates * t) @ [0.1, 0.9, 1.6]:.14f} - "
        f"a*exp(-{t}*p) - b*exp(-{t}*q) - c*exp(-{t}*r))^2"
        for t in np.arange(24) / 20
    )
    result = result_of(f"min {squares}; a, b, c, p, q, r >= 0; a, b, c, p, q, r <= 60")
    assert result["objective"] < 1e-22
