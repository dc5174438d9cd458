import numpy as np
import pytest
import scipy.signal
import scipy.special

from quizdsp.dsp import windows
from tests.dsp.comparing import assert_close

TABULATED = ["rectangular", "hann", "hamming", "blackman"]


@pytest.mark.parametrize("length", [1, 2, 5, 8])
def test_windows_match_scipy(length):
    for name in [*TABULATED, "bartlett"]:
        assert_close(windows.window(name, length), scipy.signal.get_window(name, length, fftbins=False))
    assert_close(windows.kaiser_window(length, 4.5), scipy.signal.windows.kaiser(length, 4.5))


def test_blackman_ends_are_exactly_zero():
    assert windows.window("blackman", 5)[0] == 0


def test_bessel():
    assert_close([windows.bessel_i0(2), *windows.bessel_i0([0, -12])], scipy.special.i0([2, 0, -12]))


@pytest.mark.parametrize("attenuation", [15, 40, 60])
def test_kaiser_rules(attenuation):
    design = (windows.kaiser_length(attenuation, 0.1 * np.pi), windows.kaiser_beta(attenuation))
    assert_close(design, scipy.signal.kaiserord(attenuation, 0.1))


@pytest.mark.parametrize("name", TABULATED)
def test_nominal_figures_are_near_measured_ones(name):
    w, W = scipy.signal.freqz(scipy.signal.get_window(name, 501, fftbins=False), worN=2**15)
    null = scipy.signal.argrelmin(abs(W))[0][0]
    assert windows.window_main_lobe(name, 501) == pytest.approx(2 * w[null], rel=0.02)
    assert windows.window_side_lobe(name) == pytest.approx(20 * np.log10(abs(W[null:] / W[0]).max()), abs=0.6)

    gain = abs(scipy.signal.freqz(scipy.signal.firwin(501, 0.5, window=name), worN=2**15)[1])
    null = next(k for k in scipy.signal.argrelmin(gain)[0] if w[k] > np.pi / 2)
    ripple = gain[null:].max()
    width = 2 * (w[np.argmax(gain <= ripple)] - np.pi / 2) / (2 * np.pi)
    assert windows.window_attenuation(name) == pytest.approx(-20 * np.log10(ripple), abs=1.5)
    assert windows.window_transition(name) == pytest.approx(500 * width, rel=0.04)


def test_a_whole_quotient_is_not_rounded_up():
    assert 0.9 / 0.03 > 30
    assert [windows.window_length("rectangular", 0.03), windows.window_length("hamming", 0.04)] == [31, 84]
