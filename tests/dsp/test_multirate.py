import numpy as np
import pytest
import scipy.fft
import scipy.signal

from quizdsp.dsp import Signal, multirate
from tests.dsp.comparing import assert_all_close, assert_close

SPAN = range(-20, 20)


@pytest.mark.parametrize("factor", [1, 2, 3, 7])
@pytest.mark.parametrize("start", [-4, 0, 1])
def test_rate_changes_keep_the_origin(factor, start):
    x = Signal(start, (1, 2, 3, 4, 5))
    up, down = multirate.upsample(x, factor), multirate.downsample(x, factor)
    assert [up.at(n) for n in SPAN] == [0 if n % factor else x.at(n // factor) for n in SPAN]
    assert [down.at(n) for n in SPAN] == [x.at(n * factor) for n in SPAN]


def test_rational_rate_change():
    x, h = [1, -2, 3, 5], [1, 2, 3, 2, 1]
    assert_close(multirate.resample(x, 3, h, 2), scipy.signal.upfirdn(h, x, 3, 2))
    assert multirate.rate_factors(44100, 48000) == (160, 147)


@pytest.mark.parametrize(("k", "L"), [(1, 2), (3, 3), (4, 3), (0, 4)])
def test_images_are_the_lines_of_the_upsampled_tone(k, L):
    upsampled = np.kron(np.cos(2 * np.pi * k * np.arange(8) / 8), np.eye(L)[0])
    lines = np.flatnonzero(abs(scipy.fft.rfft(upsampled)) > 1e-6)
    assert_close(multirate.image_frequencies(2 * np.pi * k / 8, L), 2 * np.pi * lines / (8 * L))


def test_polyphase():
    assert_all_close(multirate.polyphase([1, 2, 3, 4, 5], 3), ([1, 4], [2, 5], [3]))
    assert_all_close(multirate.polyphase([1], 2), ([1], [0]))
    assert_close(multirate.from_polyphase([[1, 4], [2, 5], [3]]), [1, 2, 3, 4, 5])
