import numpy as np
import pytest
import scipy.fft
import scipy.linalg

from quizdsp.dsp import Signal, dft
from tests.dsp.comparing import assert_close

X = [1, -2, 3j, 4, 0.5]


@pytest.mark.parametrize("N", [5, 6, 8])
def test_transforms_match_the_dft_matrix(N):
    matrix, x = scipy.linalg.dft(N), np.pad(X, (0, N - 5))
    assert_close(dft.zero_pad(X, N), x)
    assert_close(dft.dft(X, N), matrix @ x)
    assert_close(dft.idft(matrix @ x), x)
    assert_close([dft.twiddle(N, r - 3 * N) for r in range(N)], matrix[1])
    assert_close([dft.goertzel(X, k, N) for k in range(N)], matrix @ x)


def test_hand_sized_values_are_exact():
    assert dft.dft([1, 2, 3, 4]).tolist() == [10, -2 + 2j, -2, -2 - 2j]
    assert dft.idft([10, -2 + 2j, -2, -2 - 2j]).dtype == float
    assert dft.twiddle(4) == -1j
    assert dft.goertzel_states([1, 2, 3, 4], 1).tolist() == [1, 2, 2, 2, -2]
    assert dft.circular_convolve([1, 2, 3, 4], [1, 1]).tolist() == [5, 3, 5, 7]


@pytest.mark.parametrize("N", [5, 7])
def test_circular_operations_match_their_definitions(N):
    x, h, span = np.pad(X, (0, N - 5)), np.pad([2, 1j, -1], (0, N - 3)), range(N)
    assert_close(dft.circular_shift(X, -9, N), [x[(n + 9) % N] for n in span])
    assert_close(dft.circular_reverse(X, N), [x[-n % N] for n in span])
    assert_close(dft.circular_convolve(X, h[:3], N), scipy.linalg.circulant(h) @ x)
    assert_close(dft.circular_correlate(X, h[:3], N), [np.vdot(np.roll(h, lag), x) for lag in span])


def test_time_alias_wraps_from_both_sides():
    assert dft.time_alias(Signal(-1, (1, 2, 3, 4, 5)), 3) == Signal(0, (7, 3, 5))


def test_bin_frequencies():
    assert_close([dft.bin_frequency(k, 7, 700) for k in range(7)], scipy.fft.fftfreq(7, 1 / 700))
    assert dft.bin_frequency(4, 8, 800) == 400
