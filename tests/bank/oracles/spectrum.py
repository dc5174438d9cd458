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


@oracle("spectrum/match-chirp-to-spectrogram", rtol=5e-3)
def chirp_to_spectrogram(top, T, steep, tenths):
    def ridge(t):
        times = (round(2 * top * t) + np.arange(-100, 101)) / (2 * top)
        segment = signal.windows.gaussian(201, 25) * np.cos(np.pi * top * (1 + steep) / T * times**2)
        return top * np.abs(np.fft.rfft(segment, 2**15)).argmax() / 2**14

    speed = "steep" if ridge(0.2 * T) > 0.3 * top else "gentle"
    past_the_top = ridge(1.2 * T / (1 + steep))
    return {
        "match": f"{speed}_{'folding' if past_the_top > top / 2 else 'jumping'}",
        "ridge": ridge(T * tenths / 10),
    }


def _model_autocorrelation(a, variance, lags):
    h = signal.lfilter([1], a, signal.unit_impulse(600))
    return [variance * h[lag:] @ h[: 600 - lag] for lag in range(lags)]


@oracle("spectrum/autoregressive-fit")
def autoregressive_fit(power, r1, r2):
    a = linalg.solve_toeplitz([1, r1], [-r1, -r2])
    R = _model_autocorrelation([1, *a], 1, 4)
    return {"a": a, "variance": power / R[0], "following": power * R[3] / R[0]}


@oracle("spectrum/autoregressive-from-record")
def autoregressive_from_record(x):
    """The Yule-Walker fit is the least-squares predictor of the record with zeros around it."""
    (c,), (squares,), *_ = np.linalg.lstsq(np.c_[[0, *x]], [*x, 0])
    gain = np.abs(signal.freqz(1, [1, -c], np.linspace(0, np.pi, 9))[1])
    return {"c": c, "peak": squares / 5 * gain.max() ** 2}


@oracle("spectrum/explain-spectrogram-window")
def spectrogram_window(fs, apart, gap):
    lengths = np.arange(1, 4000)
    lobes_clear = 4 * np.pi / lengths <= 2 * np.pi * apart / fs - 4 * np.pi / lengths
    return {"shortest": lengths[lobes_clear].min(), "longest": lengths[1000 * lengths <= gap * fs].max()}
