from cmath import exp
from math import cos, pi, sin

import numpy as np
import pytest

from quizdsp.dsp import DspError, Signal, continuous
from tests.dsp.comparing import assert_close, integral

EDGES, LEVELS = [-1, 0.5, 2, 3], [2, -1, 4]


def x(t):
    return [0, *LEVELS, 0][np.searchsorted(EDGES, t)]


@pytest.mark.parametrize("k", [0, 1, -2, 4])
def test_transform_and_series_match_their_integrals(k):
    transform = integral(lambda t: x(t) * exp(-1j * k * t), -1, 3, EDGES)
    coefficient = integral(lambda t: x(t) * exp(-2j * pi * k * t / 4), -1, 3, EDGES) / 4
    pulse = integral(lambda t: exp(-2j * pi * k * t), -0.125, 0.125)
    assert_close(continuous.piecewise_ctft(EDGES, LEVELS, k), transform)
    assert_close(continuous.series_coefficient(EDGES, LEVELS, [k]), [coefficient])
    assert_close(continuous.pulse_train_coefficient(0.25, k), pulse)


def test_convolution_matches_its_integral():
    times = [-2, -0.5, 1, 2.7, 5.5, 7]
    expected = [
        integral(lambda tau, t=t: (5 if tau < 1 else -3) * x(t - tau), 0, 3, [1, *np.subtract(t, EDGES)])
        for t in times
    ]
    assert_close(continuous.piecewise_convolve(EDGES, LEVELS, [0, 1, 3], [5, -3], times), expected)
    assert continuous.piecewise_convolve([0, 2], [1], [0, 3], [2], 1) == 2


def test_synthesis_of_a_real_signal_is_real():
    value = continuous.series_value(Signal(-1, (1 + 2j, 3, 1 - 2j)), 2 * pi, 0.7)
    assert value == pytest.approx(3 + 2 * cos(0.7) + 4 * sin(0.7))
    assert isinstance(value, float)


def test_edges_must_increase():
    with pytest.raises(DspError, match="must increase"):
        continuous.piecewise_ctft([1, 0], [1], 0)
