from math import pi

import numpy as np
import pytest

from quizdsp.dsp import Signal, sampling
from tests.dsp.comparing import assert_close


def test_frequency_units():
    assert_close(
        [sampling.digital_frequency(1000, 8000), sampling.analog_frequency(pi, 8000)], [pi / 4, 4000]
    )
    assert sampling.nyquist_rate([50, -300, 120]) == 600


@pytest.mark.parametrize("f", [0, 3, 4, 5, 8, 13, -7, 100.5])
def test_an_alias_has_the_same_samples(f):
    n = np.arange(16)
    alias, folded = sampling.alias_frequency(f, 8), sampling.fold_frequency(f)
    assert 0 <= alias <= 4 and 0 <= folded <= pi
    assert_close(np.cos(2 * pi * alias * n / 8), np.cos(2 * pi * f * n / 8))
    assert_close(np.cos(folded * n), np.cos(f * n))
    assert_close(sampling.sample_cosine(f, 8, 16, 0.3), np.cos(2 * pi * f * n / 8 + 0.3))


@pytest.mark.parametrize("f", [3, 4, 8, 13])
def test_spectral_lines(f):
    lines = {k * 8 + sign * f for k in range(-9, 9) for sign in (1, -1)}
    assert sampling.spectral_lines(f, 8, 24).tolist() == sorted(line for line in lines if 0 <= line <= 24)


def test_bandpass_rates_keep_the_band_within_one_nyquist_zone():
    ranges = sampling.bandpass_rates(20, 25)
    for fs in np.arange(5.03, 50, 0.1):
        assert any(low <= fs <= high for low, high in ranges) == (20 // (fs / 2) == 25 // (fs / 2))


def test_sinc_interpolation():
    assert_close(sampling.sinc_interpolate(Signal(-1, (3, 1)), [-1, -0.5, 0, 2]), [3, 8 / pi, 1, 0])
