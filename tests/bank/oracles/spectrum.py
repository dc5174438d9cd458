from functools import cache

import numpy as np
from scipy import linalg, optimize, signal, stats

from tests.bank.oracle import oracle
from tests.bank.oracles.counted_fft import traced_fft
from tests.bank.oracles.transform_integrals import dtft

# The questions supply nominal constants, which the windows' measured figures miss by up to 2%.
NOMINAL = 0.02


@cache
def half_power_width(window, length=256):
    """The measured 3 dB width of a data window's spectrum, in cycles per sample, times its length."""
    W = dtft(signal.get_window(window, length))
    edge = optimize.brentq(lambda w: abs(W(w) / W(0)) ** 2 - 0.5, 0, 2 * np.pi / length)
    return length * edge / np.pi


def segment_starts(N, length, hop):
    return range(0, N - length + 1, hop)


def averaged_quality(window, starts):
    """Squared mean over variance of averaged periodograms of white Gaussian noise, from their overlaps."""
    overlap = signal.correlate(window, window)[len(window) - 1 :] / (window @ window)
    correlations = [overlap[start] ** 2 if start < len(window) else 0 for start in starts]
    return 1 / linalg.toeplitz(correlations).mean()


@oracle("spectrum/wiener-khinchin")
def wiener_khinchin(R0, R1, R2):
    S = dtft([R2, R1, R0, R1, R2], start=-2)
    return {"S": S, "ends": [S(0), S(np.pi)]}


@oracle("spectrum/quality-factor")
def quality_factor(mean, spread, K):
    """An estimate of quality Q has a gamma distribution of shape Q; independent shapes add."""
    shape = optimize.brentq(lambda a: np.sqrt(stats.gamma.var(a)) * mean / a - spread, 1, 200, xtol=1e-8)
    total_mean, total_variance = stats.gamma.stats(K * shape)
    return {"Q": shape, "averaged": total_mean**2 / total_variance}


@oracle("spectrum/bartlett-quality", rtol=NOMINAL)
def bartlett_quality(df, N):
    M = round(0.9 / df)
    return {"M": half_power_width("boxcar") / df, "Q": averaged_quality(np.ones(M), segment_starts(N, M, M))}


@oracle("spectrum/welch-quality", rtol=NOMINAL)
def welch_quality(fs, resolution, N, target):
    M = 2 * round(half_power_width("bartlett") * fs / resolution / 2)
    long_record = 100 * M
    starts = range(0, long_record, M // 2)
    per_sample = averaged_quality(signal.get_window("bartlett", M), starts) / long_record
    return {"M": M, "Q": N * per_sample, "duration": target / per_sample / fs}


@oracle("spectrum/blackman-tukey-quality", rtol=NOMINAL)
def blackman_tukey_quality(M, N, finer):
    """The variance of the estimate, over its squared mean, is the energy of the lag window over N."""

    def window_energy(largest_lag):
        return np.sum(signal.windows.bartlett(2 * largest_lag + 1) ** 2)

    Q = N / window_energy(M)
    return {"df": half_power_width("bartlett") / (2 * M), "Q": Q, "needed": Q * window_energy(finer * M)}


def nearest_radix_2_size(length):
    return 2 ** round(np.log2(length))


@oracle("spectrum/bartlett-cost", rtol=1e-12)
def bartlett_cost(M, N, fs):
    costs = [traced_fft(M).multiplications for _ in segment_starts(N, M, M)]
    return {"ffts": len(costs), "cost": sum(costs)}


@oracle("spectrum/welch-cost", rtol=1e-12)
def welch_cost(df, N):
    M = nearest_radix_2_size(half_power_width("bartlett") / df)
    return {"M": M, "cost": sum(M + traced_fft(M).multiplications for _ in range(0, N, M // 2))}


@oracle("spectrum/blackman-tukey-cost", rtol=1e-12)
def blackman_tukey_cost(df, N):
    L = nearest_radix_2_size(half_power_width("bartlett") / df)
    return {"L": L, "cost": sum(traced_fft(L).multiplications for _ in range(0, N, L // 2))}
