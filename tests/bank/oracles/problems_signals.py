from itertools import product

import numpy as np
from scipy import optimize, signal

from tests.bank.oracle import oracle
from tests.bank.oracles.fourier_series import one_period, periodic, pulse_coefficient
from tests.bank.oracles.sampling import cosine, least_safe_rate, only_tone_in
from tests.bank.oracles.signals import through


@oracle("problems/sampling-and-reconstruction")
def sampling_and_reconstruction(fs, f1, f2, A1, A2, side, centre):
    def output_for(amplitude, f):
        y = signal.lfilter([side, centre, side], [1], amplitude * cosine(f, fs, 40))
        return only_tone_in(y[20:], fs)

    (_, first), (heard, second) = output_for(A1, f1), output_for(A2, f2)
    return {
        "rate": least_safe_rate([f1, f2]),
        "omega2": np.arccos(cosine(f2, fs, 2)[1]),
        "heard": heard,
        "amplitudes": [abs(first), abs(second)],
    }


@oracle("problems/interconnected-systems")
def interconnected_systems(h1, gain, h3, h3_start, x):
    def pair(v, length):
        accumulated = np.cumsum(through([gain, 0, 0, -gain], v, length))
        return accumulated + through([0] * h3_start + h3, v, length)

    def whole(x, length):
        return pair(through(h1, x, length), length)

    return {"g": pair([1], 3), "h": whole([1], 4), "y": whole(x, 6), "settled": whole(np.ones(20), 20)[-1]}


@oracle("problems/echo-delay")
def echo_delay(x, strength, delay, noise, fs):
    """Fits an echo at each delay by least squares, and keeps the one that leaves the least noise."""
    y = through([0] * delay + [strength], x, len(noise)) + noise
    fits = [optimize.nnls(through([0] * lag + [1], x, len(y))[:, None], y) for lag in range(6)]
    lag = np.argmin([residual for _, residual in fits])

    def samples_late(distance):
        return (distance / 3e8 + distance / 3e8) * fs * 1e6 - lag

    return {
        "r": signal.correlate(y, x, "valid"),
        "lag": lag,
        "distance": optimize.brentq(samples_late, 0, 1e4),
        "alpha": fits[lag][0][0],
    }


@oracle("problems/pulse-train-through-filter")
def pulse_train_through_filter(A, T, duty, gain, ratio):
    passed = [-1, 0, 1]
    fundamental = 2 * np.pi / T
    a = {k: pulse_coefficient(A, -duty * T / 2, duty * T / 2, T, k) for k in passed}
    _, response = signal.freqs([gain], [ratio / fundamental, 1], fundamental * np.array(passed))
    b = {k: a[k] * H for k, H in zip(passed, response, strict=True)}
    y = periodic(b, T)
    return {"a0": a[0], "a1": a[1], "b1": b[1], "y": y, "power": np.mean(y(one_period(T)).real ** 2)}


@oracle("problems/noise-through-fir")
def noise_through_fir(low, width, h):
    """Averages over every run of four samples from two Gauss points, which is exact for second moments."""
    points = low + width * (1 + np.polynomial.legendre.leggauss(2)[0]) / 2
    runs = np.array(list(product(points, repeat=4)))
    earlier, later = signal.lfilter(h, [1], runs)[:, 2:].T
    return {
        "mean_x": points.mean(),
        "variance_x": points.var(),
        "mean_y": later.mean(),
        "variance_y": later.var(),
        "covariance": np.cov(earlier, later, bias=True)[0, 1],
        "power": np.mean(later**2),
    }
