"""Sampling and aliasing.

f and fs share a unit, usually hertz; w is in rad/sample.
"""

import math

import numpy as np

from quizdsp.dsp.arguments import Length, Positive, Real, RealPoints, RealVector, Samples
from quizdsp.dsp.limits import limit_samples, limit_terms, require
from quizdsp.dsp.noise import TOLERANCE, Array, snap
from quizdsp.dsp.registry import formula


@formula
def digital_frequency(f: RealPoints, fs: Positive) -> Array:
    """w = 2 pi f / fs, not folded."""
    return math.tau * f / fs


@formula
def analog_frequency(w: RealPoints, fs: Positive) -> Array:
    """f = w fs / (2 pi), in the unit of fs."""
    return w * fs / math.tau


@formula
def alias_frequency(f: RealPoints, fs: Positive) -> Array:
    """The frequency in [0, fs/2] at which a real tone of frequency f appears once it is sampled."""
    return snap(abs(f - fs * np.round(f / fs)), abs(f))


@formula
def fold_frequency(w: RealPoints) -> Array:
    """The frequency in [0, pi] whose cosine has the same samples as cos(w n)."""
    return alias_frequency(w, math.tau)


@formula
def nyquist_rate(frequencies: RealVector) -> float:
    """Twice the highest of a list of frequencies."""
    return float(2 * abs(frequencies).max())


@formula
def spectral_lines(f: Real, fs: Positive, limit: Positive) -> Array:
    """The distinct frequencies k fs +/- f from 0 to limit inclusive: the lines of a sampled real tone."""
    limit_samples(2 * (limit // fs + 1))
    alias = float(alias_frequency(f, fs))
    on_edge = alias == 0 or math.isclose(2 * alias, fs)
    offsets = [alias] if on_edge else [alias, fs - alias]
    lines = np.add.outer(fs * np.arange(limit * (1 + TOLERANCE) // fs + 1), offsets).ravel()
    return np.asarray(lines[lines <= limit * (1 + TOLERANCE)])


@formula
def bandpass_rates(low: Positive, high: Positive) -> tuple[tuple[float, float], ...]:
    """The ranges [least, greatest] of rates below 2 high that sample the band low..high without aliasing.

    They are 2 high / m <= fs <= 2 low / (m - 1) for each whole m >= 2 that allows it, slowest first.
    """
    require(low < high, "the lower edge must be below the upper one")
    zones = high / (high - low) + TOLERANCE
    limit_samples(2 * zones)
    return tuple((2 * high / m, 2 * low / (m - 1)) for m in range(int(zones), 1, -1))


@formula
def sample_cosine(f: Real, fs: Positive, length: Length, phase: Real = 0) -> Array:
    """cos(2 pi f n / fs + phase) for n = 0, ..., length - 1."""
    return snap(np.cos(math.tau * (f * np.arange(length) / fs % 1) + phase), 1)


@formula
def sinc_interpolate(x: Samples, t: RealPoints) -> Array:
    """Ideal reconstruction: the sum of x[n] sinc(t - n), with t in sampling intervals."""
    limit_terms(len(x.samples) * t.size)
    values = x.to_array()
    pulses = np.sinc(np.subtract.outer(t, np.array(x.indices)))
    return snap((pulses * values).sum(axis=-1), abs(values).sum())
