"""Sequences in time.

Building, shifting, symmetry, convolution, correlation and period.
"""

import math
from fractions import Fraction

import numpy as np

from quizdsp.dsp.arguments import Index, Integer, RealPoints, RealShortList, Samples, SignalOrVector
from quizdsp.dsp.limits import MAX_DEGREE, MAX_SAMPLES, limit_samples, require
from quizdsp.dsp.noise import NOISE, Array, snap, snapped_convolution
from quizdsp.dsp.registry import formula, time_domain
from quizdsp.dsp.sequence import Signal


@formula
def signal(samples: Samples, start: Index = 0) -> Signal:
    """The sequence whose first listed sample is at n = start, and which is zero outside the list."""
    return Signal(start, samples.samples)


@formula
def samples(x: Samples, first: Index | None = None, last: Index | None = None) -> tuple[complex, ...]:
    """The list x[first], ..., x[last], with zeros where x has no samples; by default, all that x stores."""
    span = range(x.start if first is None else first, x.indices.stop if last is None else last + 1)
    return tuple(x.over(span))


@formula
def value_at(x: Samples, n: Integer) -> complex:
    """The sample x[n], which is 0 outside the stored samples."""
    return x.at(n)


@formula
def indices(x: Samples) -> Array:
    """The index n of each stored sample."""
    return np.arange(x.start, x.indices.stop)


@formula
def first_index(x: Samples) -> int:
    """The index of the first stored sample."""
    return x.start


@formula
def last_index(x: Samples) -> int:
    """The index of the last stored sample."""
    return x.indices[-1]


@time_domain
def trim(x: Samples) -> Signal:
    """x without its leading and trailing zeros. Only a signal keeps track of where it then starts."""
    kept = np.flatnonzero(x.samples)
    if not kept.size:
        return Signal(0, (0,))
    return Signal(x.start + kept[0], x.samples[kept[0] : kept[-1] + 1])


@time_domain
def shift(x: SignalOrVector, delay: Index) -> Signal | Array:
    """x[n - delay]. A list gains leading zeros; only a signal can be advanced."""
    if isinstance(x, Signal):
        return Signal(x.start + delay, x.samples)
    require(delay >= 0, "a list starts at n = 0, so make it a signal(...) to advance it")
    limit_samples(len(x) + delay)
    return np.concatenate([np.zeros(delay), x])


@time_domain
def time_reverse(x: Samples) -> Signal:
    """x[-n]. From a list of L samples comes the list for n = -(L - 1), ..., 0."""
    return _reversed(x)


def _reversed(x: Signal) -> Signal:
    return Signal(-x.indices[-1], x.samples[::-1])


@time_domain
def even_part(x: Samples) -> Signal:
    """(x[n] + x[-n]) / 2, over indices symmetric about n = 0."""
    return (x + _reversed(x)) / 2


@time_domain
def odd_part(x: Samples) -> Signal:
    """(x[n] - x[-n]) / 2, over indices symmetric about n = 0."""
    return (x - _reversed(x)) / 2


@time_domain
def first_difference(x: Samples) -> Signal:
    """x[n] - x[n - 1], which is one sample longer than x."""
    return x - Signal(x.start + 1, x.samples)


@time_domain
def running_sum(x: Samples) -> Signal:
    """The sum of x[k] for k <= n, over the indices of x. Its last value holds for all later n."""
    values = x.to_array()
    return Signal.from_array(x.start, snap(values.cumsum(), abs(values).cumsum()))


@formula
def energy(x: Samples) -> float:
    """The sum of |x[n]|^2."""
    return math.fsum(sample.real**2 + sample.imag**2 for sample in x.samples)


@formula
def average_power(x: Samples) -> float:
    """The mean of |x[n]|^2 over the stored samples, taken as one period."""
    return energy(x) / len(x.samples)


@time_domain
def convolve(x: Samples, h: Samples) -> Signal:
    """Linear convolution: y[n] = sum of x[k] h[n - k] over k."""
    return _convolution(x, h)


def _convolution(x: Signal, h: Signal) -> Signal:
    limit_samples(len(x.samples) + len(h.samples) - 1)
    return Signal.from_array(x.start + h.start, snapped_convolution(x.to_array(), h.to_array()))


@formula
def convolution_terms(x: Samples, h: Samples, n: Index) -> tuple[tuple[int, complex, complex], ...]:
    """The terms of one convolution sum: [k, x[k], h[n - k]] for each k where the two overlap."""
    overlap = range(max(x.start, n - h.indices[-1]), min(x.indices[-1], n - h.start) + 1)
    return tuple((k, x.samples[k - x.start], h.samples[n - k - h.start]) for k in overlap)


@time_domain
def correlate(x: Samples, y: Samples) -> Signal:
    """Cross-correlation: r[l] = sum of x[n] conj(y[n - l]) over n, not normalised.

    From two lists comes the list for lags -(len(y) - 1), ..., len(x) - 1.
    """
    return _correlation(x, y)


@time_domain
def autocorrelate(x: Samples) -> Signal:
    """Autocorrelation: r[l] = sum of x[n] conj(x[n - l]) over n, at all lags, with lag 0 in the middle."""
    return _correlation(x, x)


def _correlation(x: Signal, y: Signal) -> Signal:
    matched = Signal(-y.indices[-1], tuple(sample.conjugate() for sample in reversed(y.samples)))
    return _convolution(x, matched)


@formula
def fundamental_period(w: RealPoints) -> int:
    """The least period N of a discrete-time sinusoid of w rad/sample, or of a sum of several.

    It is 0 if the sequence is not periodic, that is, if some w / (2 pi) is no fraction with a denominator
    of at most 4096.
    """
    require(w.size <= MAX_DEGREE, f"the limit is {MAX_DEGREE} frequencies")
    cycles = [_as_fraction(frequency / math.tau) for frequency in w.ravel().tolist()]
    return math.lcm(*(0 if cycle is None else cycle.denominator for cycle in cycles))


@formula
def common_period(periods: RealShortList) -> float:
    """The least common multiple of continuous-time periods, or 0 if their ratios are not rational."""
    require(periods.size and (periods > 0).all(), "expected one or more positive periods")
    shortest = float(periods.min())
    ratios = [_as_fraction(period / shortest) for period in periods.tolist()]
    return shortest * math.lcm(*(0 if ratio is None else ratio.numerator for ratio in ratios))


def _as_fraction(value: float) -> Fraction | None:
    fraction = Fraction(value).limit_denominator(MAX_SAMPLES)
    return fraction if abs(fraction - value) <= NOISE * abs(value) else None
