from cmath import exp
from math import pi

import numpy as np
import pytest
import scipy.fft
import scipy.signal

from quizdsp.dsp import DspError, fir_design
from tests.dsp.comparing import assert_close, integral


@pytest.mark.parametrize(
    ("function", "edges", "response"),
    [
        (fir_design.ideal_lowpass, [1], lambda w: abs(w) < 1),
        (fir_design.ideal_highpass, [1], lambda w: abs(w) > 1),
        (fir_design.ideal_bandpass, [1, 2], lambda w: 1 < abs(w) < 2),
        (fir_design.ideal_bandstop, [1, 2], lambda w: not 1 < abs(w) < 2),
        (fir_design.ideal_differentiator, [], lambda w: 1j * w),
        (fir_design.ideal_hilbert, [], lambda w: -1j * np.sign(w)),
    ],
)
def test_ideal_responses_are_inverse_dtfts(function, edges, response):
    for n in (-3, 0, 0.5, 2):
        expected = integral(lambda w, n=n: response(w) * exp(1j * w * n), -pi, pi, [-2, -1, 0, 1, 2])
        assert_close(function(*edges, n), expected / (2 * pi))


@pytest.mark.parametrize(
    ("band", "edges", "M"),
    [
        ("lowpass", 1, 7),
        ("lowpass", 1, 6),
        ("highpass", 2, 7),
        ("bandpass", [1, 2], 8),
        ("bandstop", [1, 2], 9),
    ],
)
def test_window_design(band, edges, M):
    expected = scipy.signal.firwin(M, edges, pass_zero=band, scale=False, fs=2 * pi)
    assert_close(fir_design.window_design(band, edges, scipy.signal.windows.hamming(M)), expected)


@pytest.mark.parametrize("h", [[2], [1, 3, 1], [1, -2, -2, 1], [1, 2, 5, 2, 1], [3, 1, 4, 4, 1, 3]])
def test_frequency_sampling_recovers_symmetric_taps(h):
    M = len(h)
    amplitudes = [h @ np.cos(2 * pi * k / M * (np.arange(M) - (M - 1) / 2)) for k in range((M + 1) // 2)]
    assert_close(fir_design.linear_phase_samples(amplitudes, M), scipy.fft.fft(h))
    assert_close(fir_design.frequency_sampling_design(amplitudes, M), h)


def test_even_lengths_cannot_pass_pi():
    with pytest.raises(DspError, match="odd length"):
        fir_design.window_design("highpass", 1, [1] * 4)
    with pytest.raises(DspError, match=r"Hr\(pi\) = 0"):
        fir_design.frequency_sampling_design([1, 1, 1], 4)
