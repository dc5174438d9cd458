from math import pi

import numpy as np
import scipy.signal

from quizdsp.dsp import Signal
from quizdsp.dsp.dtft import dtft, z_transform
from tests.dsp.comparing import FREQUENCIES, assert_close


def test_dtft_accounts_for_the_origin():
    expected = scipy.signal.freqz([1, 2j, 3], worN=FREQUENCIES)[1] * np.exp(2j * FREQUENCIES)
    assert_close(dtft(Signal(-2, (1, 2j, 3)), FREQUENCIES), expected)


def test_noise_is_removed():
    assert (dtft([1, 1], pi), dtft(Signal(-1, (-1, 0, 1)), pi / 2)) == (0, -2j)


def test_z_transform():
    assert_close(z_transform(Signal(-1, (1, 2, 4)), [2, -1, 1j]), [6, -3, 2 - 3j])
    assert z_transform(Signal(-1, (1, 2)), 0) == 2
