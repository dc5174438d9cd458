"""The z-transform and its inverse found numerically, from the defining sum and the contour integral."""

import numpy as np
from scipy import signal

_REACH = 200
_TIMES = np.arange(-_REACH, _REACH + 1.0)


def region(x):
    """The ratio test on both tails of x, a function of an array of indices."""
    earliest, early, late, latest = abs(x(_TIMES[[0, 1, -2, -1]]))
    return latest / late if late else 0, early / earliest if earliest else np.inf


def summed(x, radius):
    """The transform at a few points of a circle on which it converges."""
    return {z: np.sum(x(_TIMES) * z**-_TIMES) for z in radius * np.exp(1j * np.array([0.3, 1.1, 2.5, -1.9]))}


def transform_and_region(x):
    lower, upper = region(x)
    radius = 2 * lower if upper == np.inf else np.sqrt(lower * upper)
    return {"X": summed(x, radius), "ROC": (lower, upper)}


def finite(samples, start=0):
    """A list of samples as a function of the index."""
    return lambda n: np.interp(n, start + np.arange(len(samples)), samples, left=0, right=0)


def impulse_response(b, a, length=_REACH + 1):
    return signal.lfilter(b, a, signal.unit_impulse(length))


def inverse(transform, radius):
    """x[n] by the inversion integral round a circle."""
    z = radius * np.exp(2j * np.pi * np.arange(512) / 512)
    values = transform(z)
    return lambda n: np.mean(values * z**n).real


def ratio(b, a):
    """B(z) / A(z), from the coefficients of rising powers of 1/z."""
    return lambda z: np.polyval(b[::-1], 1 / z) / np.polyval(a[::-1], 1 / z)


def fitted_recursion(x, y, poles, taps):
    """(b, a) of the difference equation that turns x into y, by least squares."""
    past = [-np.pad(y, (k, 0))[: len(y)] for k in range(1, poles + 1)]
    inputs = [np.pad(x, (k, 0))[: len(x)] for k in range(taps)]
    weights = np.linalg.lstsq(np.transpose(past + inputs), y, rcond=None)[0]
    return weights[poles:], np.r_[1, weights[:poles]]
