"""Measurements and searches on filters that SciPy designs, for the design topics' oracles."""

from functools import cache
from itertools import count

import numpy as np
from scipy import optimize, signal

WINDOWS = {"rectangular": "boxcar", "hann": "hann", "hamming": "hamming", "blackman": "blackman"}
TRANSITION_CONSTANTS = {"rectangular": 0.9, "hann": 3.1, "hamming": 3.3, "blackman": 5.5}
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)


def decibels(gain):
    return 20 * np.log10(np.abs(gain))


def response(b, a, w):
    return signal.freqz(b, a, worN=[float(w)])[1][0]


def analog_response(b, a, frequency):
    return signal.freqs(b, a, worN=[float(frequency)])[1][0]


def in_z(b, a):
    return lambda z: np.polyval(b[::-1], 1 / z) / np.polyval(a[::-1], 1 / z)


def in_s(b, a):
    return lambda s: np.polyval(b, s) / np.polyval(a, s)


def root_between(function, low, high):
    return optimize.brentq(function, low, high, xtol=1e-13)


def least(meets, candidates=None):
    return next(value for value in candidates or count(1) if meets(value))


def integral(function, low, high):
    """Gauss-Legendre quadrature of a smooth function that takes an array."""
    half = (high - low) / 2
    return half * np.sum(_WEIGHTS * function(low + half * (_NODES + 1)))


def ideal_tap(low, high, n):
    """The inverse DTFT of a gain of 1 over low < |w| < high."""
    return integral(lambda w: np.cos(w * n), low, high) / np.pi


def symmetric_window(name, length):
    return signal.get_window(WINDOWS.get(name, name), length, fftbins=False)


def taps_through(amplitudes, length):
    """The symmetric taps whose amplitude takes these values at 2 pi k / length, from a linear system."""
    frequencies = 2 * np.pi * np.arange(len(amplitudes)) / length
    distances = np.arange(length) - (length - 1) / 2
    # Of all solutions, the one of least norm is the symmetric one.
    return np.linalg.lstsq(np.cos(np.outer(frequencies, distances)), amplitudes)[0]


@cache
def stopband_attenuation(name):
    taps = signal.firwin(201, 0.5, window=WINDOWS[name], scale=False)
    gain = np.abs(np.fft.rfft(taps, 1 << 14))[1 << 12 :]
    first_null = np.argmax(np.diff(gain) > 0)
    return -decibels(gain[first_null:].max())


def chebyshev_ripple(eps):
    return 10 * np.log10(1 + eps**2)


def butterworth_gain(order, cutoff, frequency):
    return abs(analog_response(*signal.butter(order, 1, analog=True), frequency / cutoff))


def cutoff_for_loss(order, edge, loss):
    """The Butterworth cut-off that puts this loss at the edge."""
    prototype = signal.butter(order, 1, analog=True)
    return edge / root_between(lambda x: decibels(analog_response(*prototype, x)) + loss, 1e-3, 1e3)


def quantiser_error(step):
    """The RMS error of rounding a ramp that crosses eight steps."""
    ramp = step * (np.arange(8000) + 0.5) / 1000
    return np.sqrt(np.mean((ramp - step * np.round(ramp / step)) ** 2))


def sine_sqnr(bits, fraction_of_full_scale=1):
    sine = fraction_of_full_scale * np.sin(2 * np.pi * np.arange(16) / 16)
    return decibels(np.std(sine) / quantiser_error(2 / 2**bits))


def white_noise_share(fraction_of_band):
    """The power of unit white noise that an ideal low-pass filter keeps: the filter's h[0], by Parseval."""
    return ideal_tap(0, np.pi * fraction_of_band, 0)
