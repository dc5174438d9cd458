import numpy as np
import pytest
import scipy.fft

from quizdsp.dsp import fft
from tests.dsp.comparing import assert_close

X = np.array([3, 1, -4, 1j, 5, 9, -2, 6])
ORDER = [0, 4, 2, 6, 1, 5, 3, 7]


def test_butterflies():
    assert_close(fft.butterfly(3 + 1j, 1 - 1j, np.exp(-0.25j * np.pi)), [3 - 0.4142j, 3 + 2.4142j], atol=1e-4)
    assert fft.dif_butterfly(5, 2, -1j) == (7, -3j)


def test_bit_reversal():
    assert fft.bit_reversed_order(8).tolist() == [fft.bit_reverse(i, 8) for i in range(8)] == ORDER


@pytest.mark.parametrize("stage", range(4))
def test_a_stage_in_time_holds_dfts_of_decimated_inputs(stage):
    step = 8 >> stage
    expected = [scipy.fft.fft(X[first::step]) for first in ORDER[:: 1 << stage]]
    assert_close(fft.fft_stages(X)[stage], np.concatenate(expected))


@pytest.mark.parametrize("stage", range(4))
def test_a_stage_in_frequency_holds_inverse_dfts_of_decimated_outputs(stage):
    step = 1 << stage
    expected = [scipy.fft.ifft(scipy.fft.fft(X)[first::step]) for first in ORDER[:: 8 >> stage]]
    assert_close(fft.fft_stages(X, "frequency")[stage], np.concatenate(expected))


def test_twiddle_exponents():
    assert [fft.stage_twiddle_exponents(8, r).tolist() for r in (1, 2, 3)] == [[0], [0, 2], [0, 1, 2, 3]]


def test_published_counts_for_1024_points():
    counts = (fft.fft_stage_count, fft.fft_multiplications, fft.fft_additions, fft.fft_speed_up)
    assert [count(1024) for count in counts] == [10, 5120, 10240, 204.8]
