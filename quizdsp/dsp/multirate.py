"""Multirate.

Rate changes and polyphase forms. Nothing is filtered or rescaled unless a filter is given.
"""

import math

import numpy as np

from quizdsp.dsp.arguments import Count, Length, Order, Polynomials, Real, Samples, Vector
from quizdsp.dsp.limits import limit_samples
from quizdsp.dsp.noise import Array
from quizdsp.dsp.polynomials import padded
from quizdsp.dsp.registry import formula, time_domain
from quizdsp.dsp.sampling import spectral_lines
from quizdsp.dsp.sequence import Signal
from quizdsp.dsp.signals import convolve


@time_domain
def upsample(x: Samples, L: Length) -> Signal:
    """x[n / L] where L divides n, and 0 between. No zeros follow the last sample, so this is also X(z^L)."""
    length = (len(x.samples) - 1) * L + 1
    limit_samples(length)
    values: list[complex] = [0] * length
    values[::L] = x.samples
    return Signal(x.start * L, tuple(values))


@time_domain
def downsample(x: Samples, M: Length) -> Signal:
    """x[n M]: the sample at n = 0 is among those kept."""
    first = -(-x.start // M)
    return Signal(first, x.samples[first * M - x.start :: M] or (0,))


@time_domain
def resample(x: Samples, L: Length, h: Samples, M: Length) -> Signal:
    """x upsampled by L, filtered by h and downsampled by M."""
    result: Signal = downsample(convolve(upsample(x, L), h), M)
    return result


@formula
def rate_factors(old_rate: Count, new_rate: Count) -> tuple[int, int]:
    """[L, M] in lowest terms with new_rate = old_rate L / M, for whole rates."""
    common = math.gcd(old_rate, new_rate)
    return new_rate // common, old_rate // common


@formula
def image_frequencies(w: Real, L: Length) -> Array:
    """The distinct frequencies (2 pi k +/- w) / L in [0, pi] of cos(w n) upsampled by L, ascending."""
    return spectral_lines(w, math.tau, L * math.pi) / L


@formula
def polyphase(h: Vector, M: Order) -> tuple[Array, ...]:
    """[e_0, ..., e_(M-1)] with e_k[n] = h[n M + k], so that H(z) = sum of z^-k E_k(z^M).

    A component that no tap falls in is [0].
    """
    taps = padded(h, max(len(h), M))
    return tuple(taps[k::M] for k in range(M))


@formula
def from_polyphase(components: Polynomials) -> Array:
    """The taps h[n M + k] = e_k[n] of M polyphase components."""
    M = len(components)
    length = max((len(component) - 1) * M + k + 1 for k, component in enumerate(components))
    longest = max(map(len, components))
    return np.column_stack([padded(component, longest) for component in components]).ravel()[:length]
