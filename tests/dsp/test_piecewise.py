"""Curves against their definitions, worked out on fine grids."""

import numpy as np
import pytest
from scipy.integrate import quad

from quizdsp.dsp import FUNCTIONS, Curve, DspError
from quizdsp.dsp import piecewise as p

TIMES = np.linspace(-12, 12, 481) + 0.0123
SEEDS = range(25)


def random_curve(seed, stepwise=False):
    """A curve with jumps, and the same as a plain function."""
    random = np.random.default_rng(seed)
    xs = np.sort(random.integers(-8, 9, 6)) / 2
    ys = random.integers(-3, 4, 6).astype(float)
    if stepwise:
        xs, ys = np.repeat(xs, 2)[1:-1], np.repeat(ys[:-1], 2)
    return p.curve_through(np.c_[xs, ys].tolist()), lambda t: np.interp(t, xs, ys, left=0, right=0)


def assert_traces(curve, wanted, times=TIMES):
    np.testing.assert_allclose([curve.value(t) for t in times], wanted, atol=1e-9)


@pytest.mark.parametrize("seed", SEEDS)
def test_operations_agree_with_their_definitions(seed):
    (x, f), (y, g), (steps, h) = random_curve(seed), random_curve(seed + 99), random_curve(seed + 7, True)
    t = TIMES
    assert_traces(x, f(t))
    assert_traces(p.curve_shift(x, 1.5), f(t - 1.5))
    assert_traces(p.curve_scale(x, -0.7), f(-0.7 * t))
    assert_traces(Curve.total([x, y]), f(t) + g(t))
    assert_traces(x.times(steps), f(t) * h(t))
    assert_traces(p.curve_cut(x, -1, 2.2), f(t) * (t > -1) * (t < 2.2))
    assert_traces(p.curve_modulate(x, 2), (f(t - 2) + f(t + 2)) / 2)
    assert_traces(p.curve_repeat(x, 3, -5, 4), sum(f(t - 3 * k) for k in range(-9, 9)) * (t > -5) * (t < 4))
    assert_traces(p.curve_derivative(x), (f(t + 0.005) - f(t - 0.005)) / 0.01)
    assert p.curve_integral(p.curve_derivative(x)).matches(x)
    assert p.curve_area(x) == pytest.approx(f(np.arange(-4, 4, 0.5) + 0.25).sum() / 2)


@pytest.mark.parametrize("seed", SEEDS)
def test_convolution_agrees_with_a_sum_over_thin_strips(seed):
    (x, f), (y, g) = random_curve(seed, True), random_curve(seed + 50, True)
    x = Curve.total([x, p.curve_through([], [[1.5, -2]])])
    strips, times = np.arange(-4, 4, 0.01) + 0.005, np.arange(-9, 9, 0.1) + 0.03
    wanted = [0.01 * f(strips) @ g(t - strips) - 2 * g(t - 1.5) for t in times]
    assert_traces(p.curve_convolve(x, y), wanted, times)
    assert_traces(p.curve_convolve(y, x), wanted, times)


def sample_of(spectrum, n):
    """The inverse DTFT of a real and even spectrum."""
    lines = quad(lambda w: spectrum.value(w) * np.cos(w * n), -np.pi, np.pi, points=spectrum.places)[0]
    return (lines + sum(area * np.cos(w * n) for w, area in spectrum.impulses)) / (2 * np.pi)


@pytest.mark.parametrize("factor", [2, 3, 4])
def test_resampled_spectra_are_those_of_the_resampled_signals(factor):
    X = p.curve_through([[-2, 1], [0, 3], [2, 1]], [[-0.7, 2], [0.7, 2]])
    down, up = p.curve_downsample(X, factor), p.curve_upsample(X, factor)
    for n in range(6):
        assert sample_of(down, n) == pytest.approx(sample_of(X, factor * n), abs=1e-9)
        assert sample_of(up, n) == pytest.approx(0 if n % factor else sample_of(X, n // factor), abs=1e-9)


def test_only_the_corners_that_matter_are_kept():
    x = p.curve_through([[-3, 0], [-1, 0], [0, 1], [0.1, 1.1], [1, 2], [1, 2], [2, 2], [2, 0], [5, 0]])
    assert x.points == [(-1, 0), (1, 2), (2, 2), (2, 0)]
    assert Curve.total([x, x.mapped(gain=-1)]) == Curve()
    assert p.curve_repeat(p.curve_triangle(-0.3, 0, 0.3), 0.3, -1, 1).matches(p.curve_rect(-1, 1))


def test_impulses_merge_scale_and_are_halved_on_an_edge():
    x = p.curve_through([], [[0.1 + 0.2, 1], [0.3, 3], [2, 1], [2, -1]])
    assert x.impulses == ((0.3, 4),)
    assert p.curve_scale(x, -2).impulses == ((-0.15, 2),)
    assert p.curve_cut(x, 0, 0.3).impulses == ((0.3, 2),)
    assert p.curve_convolve(x, x).impulses == ((0.6, 16),)


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("curve_through", ([[1, 0], [0, 1]],), "left to right"),
        ("curve_convolve", (p.curve_rect(0, 1), p.curve_triangle(0, 1, 2)), "parabola"),
        ("curve_integral", (p.curve_rect(0, 1),), "net area"),
        ("curve_repeat", (p.curve_rect(0, 1), 1e-6, 0, 1), "64 copies"),
        ("curve_shift", ([1, 2], 1), "expected a curve"),
    ],
)
def test_what_is_no_curve_is_refused(name, arguments, cause):
    with pytest.raises(DspError, match=cause):
        FUNCTIONS[name](*arguments)


def test_two_slopes_cannot_be_multiplied():
    with pytest.raises(DspError, match="not piecewise linear"):
        p.curve_triangle(0, 1, 2).times(p.curve_triangle(1, 2, 3))
