from math import exp, pi

import numpy as np
import pytest
import scipy.signal

from quizdsp.dsp import DspError, iir_design
from tests.dsp.comparing import FREQUENCIES, assert_all_close, assert_close

SYSTEMS = [([1], [1, 1]), ([1, 0.1], [1, 0.2, 9.01]), ([2], [2, 6, 6, 2]), ([3], [1, 2, 0])]


@pytest.mark.parametrize(("b", "a"), SYSTEMS)
def test_substitutions(b, a):
    assert_all_close(iir_design.bilinear(b, a, 0.1), scipy.signal.bilinear(b, a, 10))
    s = (1 - np.exp(-1j * FREQUENCIES)) / 0.1
    H = scipy.signal.freqz(*iir_design.backward_difference(b, a, 0.1), FREQUENCIES)[1]
    assert_close(H, np.polyval(b, s) / np.polyval(a, s))


@pytest.mark.parametrize("order", [2, 5, 8])
def test_a_prewarped_design_at_an_audio_rate(order):
    cutoff = iir_design.prewarp(0.1 * pi, 1 / 48000)
    design = iir_design.bilinear(*scipy.signal.butter(order, cutoff, analog=True), 1 / 48000)
    assert_all_close(design, scipy.signal.butter(order, 0.1), atol=0)
    assert_close(iir_design.warp(cutoff, 1 / 48000), 0.1 * pi)


@pytest.mark.parametrize(("b", "a"), SYSTEMS)
def test_impulse_invariance_samples_the_analog_response(b, a):
    h = scipy.signal.lfilter(*iir_design.impulse_invariance(b, a, 0.5), scipy.signal.unit_impulse(12))
    assert_close(h, scipy.signal.impulse((b, a), T=0.5 * np.arange(12))[1])


def test_matched_z_keeps_the_constant_factor():
    assert_all_close(iir_design.matched_z([3, 3], [1, 2], 0.1), ([3, -3 * exp(-0.1)], [1, -exp(-0.2)]))


def test_refusals():
    with pytest.raises(DspError, match="more poles than zeros"):
        iir_design.impulse_invariance([1, 0], [1, 1], 1)
    with pytest.raises(DspError, match="moves to infinity"):
        iir_design.bilinear([1], [1, -2], 1)
