import numpy as np
import pytest
import scipy.linalg
import scipy.signal

from quizdsp.dsp import DspError, spectrum
from tests.dsp.comparing import assert_close

X = np.array([3, 1, -4, 1j, 5, -9, 2, 6, 5j, 3, -5])
BINS = 2 * np.pi * np.arange(16) / 16
PLAIN = {"nfft": 16, "detrend": False, "return_onesided": False}


def test_power_spectrum():
    assert spectrum.power_spectrum([4, 2], [0, np.pi]).tolist() == [8, 0]


def test_sample_autocorrelation():
    assert_close(spectrum.sample_autocorrelation([1, 2, 3]), [14 / 3, 8 / 3, 1])
    assert_close(spectrum.sample_autocorrelation([1, 2, 3], "unbiased"), [14 / 3, 4, 3])


def test_estimates_match_scipy():
    periodogram, taper = scipy.signal.periodogram(X, **PLAIN)[1], [1, 3, 3, 2]
    assert_close(spectrum.periodogram(X, BINS), periodogram)
    assert_close(spectrum.blackman_tukey_estimate(X, np.ones(11), BINS), periodogram)
    assert_close(spectrum.blackman_tukey_estimate([1, 2, 3], [1, 0.5], 0), 22 / 3)
    assert_close(
        spectrum.welch_estimate(X, taper, 2, BINS), scipy.signal.welch(X, 1, taper, 4, 2, **PLAIN)[1]
    )
    assert_close(spectrum.bartlett_estimate(X, 3, BINS), scipy.signal.welch(X, 1, "boxcar", 3, 0, **PLAIN)[1])
    assert spectrum.segment_count(1024, 128, 64) == 15


@pytest.mark.parametrize(
    ("method", "df", "length", "quality", "multiplications"),
    [
        ("bartlett", 0.9 / 128, 128, 7.992, 8 * 448),
        ("welch", 0.01, 128, 14.2336, 16 * (448 + 128)),
        ("blackman-tukey", 0.01, 64, 23.9616, 16 * 448),
    ],
)
def test_planning_with_128_point_ffts(method, df, length, quality, multiplications):
    assert_close(spectrum.estimator_length(method, df), length)
    assert_close(spectrum.estimator_quality(method, 1024, df), quality)
    assert spectrum.estimator_cost(method, 1024, df) == multiplications


def test_levinson_solves_the_yule_walker_equations():
    R = np.array([5, 3, 1, -1])
    solutions = [-scipy.linalg.solve_toeplitz(R[:p], R[1 : p + 1]) for p in (1, 2, 3)]
    a, error, K = spectrum.levinson(R)
    assert_close(a, [1, *solutions[-1]])
    assert_close(error, a @ scipy.linalg.toeplitz(R) @ a)
    assert_close(K, [solution[-1] for solution in solutions])
    with pytest.raises(DspError, match="positive definite"):
        spectrum.levinson([1, 2])
