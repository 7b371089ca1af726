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
