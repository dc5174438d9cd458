"""Continuous-time signals.

Fourier series, and transforms and convolutions of piecewise-constant signals. Such a signal is given by its
edges and levels: it is levels[i] between edges[i] and edges[i + 1].
"""

import math

import numpy as np

from quizdsp.dsp.arguments import Positive, Proportion, RealPoints, RealShortList, Samples, ShortList
from quizdsp.dsp.dtft import exponential_sum
from quizdsp.dsp.limits import limit_terms, require
from quizdsp.dsp.noise import Array, snap
from quizdsp.dsp.registry import formula


def _widths(edges: Array, levels: Array) -> Array:
    require(len(edges) == len(levels) + 1 > 1, "expected at least one level, and one more edge than levels")
    widths = np.diff(edges)
    require((widths > 0).all(), "the edges must increase")
    return widths


def _require_harmonics(k: Array) -> None:
    require((k == np.round(k)).all(), "a harmonic's number k must be whole")


@formula
def piecewise_ctft(edges: RealShortList, levels: ShortList, Omega: RealPoints) -> Array:
    """X(j Omega) = integral of x(t) exp(-j Omega t), where x is levels[i] from edges[i] to edges[i + 1]."""
    widths = _widths(edges, levels)
    limit_terms(2 * levels.size * Omega.size)
    envelopes = np.sinc(np.multiply.outer(Omega, widths) / math.tau)
    delays = np.exp(-1j * np.multiply.outer(Omega, edges[:-1] + widths / 2))
    return snap((levels * widths * envelopes * delays).sum(axis=-1), abs(levels * widths).sum())


@formula
def piecewise_convolve(
    x_edges: RealShortList, x_levels: ShortList, h_edges: RealShortList, h_levels: ShortList, t: RealPoints
) -> Array:
    """y(t) = integral of x(tau) h(t - tau), where each signal is levels[i] from edges[i] to edges[i + 1]."""
    scale = abs(_widths(x_edges, x_levels) * x_levels).sum() * abs(h_levels).max(initial=0)
    limit_terms(x_levels.size * _widths(h_edges, h_levels).size * t.size)
    flipped = np.subtract.outer(t, h_edges)[..., np.newaxis]
    overlaps = np.minimum(x_edges[1:], flipped[..., :-1, :]) - np.maximum(x_edges[:-1], flipped[..., 1:, :])
    return snap((np.maximum(overlaps, 0) * np.outer(h_levels, x_levels)).sum(axis=(-2, -1)), scale)


@formula
def series_coefficient(edges: RealShortList, levels: ShortList, k: RealPoints) -> Array:
    """a_k = (1/T) integral over a period of x(t) exp(-j 2 pi k t / T), for a piecewise-constant signal.

    x is levels[i] from edges[i] to edges[i + 1], and the edges span one period T.
    """
    _require_harmonics(k)
    period = float(_widths(edges, levels).sum())
    return np.asarray(piecewise_ctft(edges, levels, math.tau * k / period) / period)


@formula
def pulse_train_coefficient(duty: Proportion, k: RealPoints) -> Array:
    """a_k = duty sinc(k duty) of unit pulses centred on t = 0 that fill the fraction duty of a period."""
    _require_harmonics(k)
    return snap(duty * np.sinc(k * duty), duty)


@formula
def series_value(coefficients: Samples, period: Positive, t: RealPoints) -> Array:
    """x(t) = sum of a_k exp(j 2 pi k t / period), with the a_k given as a signal indexed by k."""
    return exponential_sum(coefficients.to_array(), -math.tau * t / period, coefficients.start)
