"""The DFT.

With it come the circular operations and Goertzel's algorithm. The factor 1/N is on the inverse.
"""

import cmath
import math

import numpy as np

from quizdsp.dsp.arguments import Count, Integer, Length, Positive, Samples, Vector
from quizdsp.dsp.limits import MAX_TAPS, require
from quizdsp.dsp.lti import filter_output
from quizdsp.dsp.noise import Array, snap, snap_number
from quizdsp.dsp.polynomials import padded
from quizdsp.dsp.registry import formula, time_domain


def _to_length(x: Array, N: int | None) -> Array:
    if N is None:
        return x
    require(len(x) <= N, f"{len(x)} samples do not fit in N = {N}; time_alias wraps them around")
    return padded(x, N)


@formula
def twiddle(N: Count, r: Integer = 1) -> complex:
    """The twiddle factor W_N^r = exp(-j 2 pi r / N)."""
    return snap_number(cmath.rect(1, -math.tau * (r % N) / N))


@formula
def dft(x: Vector, N: Length | None = None) -> Array:
    """X[k] = sum of x[n] W_N^(k n) for k = 0, ..., N - 1, after padding x with zeros to N samples."""
    return snap(np.fft.fft(_to_length(x, N)), abs(x).sum())


@formula
def idft(X: Vector) -> Array:
    """x[n] = (1/N) sum of X[k] W_N^(-k n) for n = 0, ..., N - 1."""
    return snap(np.fft.ifft(X), abs(X).max())


@formula
def bin_frequency(k: Integer, N: Count, fs: Positive) -> float:
    """The frequency of DFT bin k in the unit of fs, in (-fs/2, fs/2]: bins above N/2 are negative."""
    k %= N
    return (k - N if 2 * k > N else k) * fs / N


@time_domain
def zero_pad(x: Vector, N: Length) -> Array:
    """x followed by zeros, N samples in all."""
    return _to_length(x, N)


@time_domain
def time_alias(x: Samples, N: Length) -> Array:
    """The sum of x[n + m N] over m, for n = 0, ..., N - 1: what N samples of the DTFT invert to."""
    values, positions = x.to_array(), np.array(x.indices) % N
    total = np.zeros(N, values.dtype)
    np.add.at(total, positions, values)
    return snap(total, np.bincount(positions, abs(values), N))


@time_domain
def circular_shift(x: Vector, delay: Integer, N: Length | None = None) -> Array:
    """x[(n - delay) mod N]. N defaults to the length of x."""
    return np.roll(_to_length(x, N), delay)


@time_domain
def circular_reverse(x: Vector, N: Length | None = None) -> Array:
    """x[(-n) mod N], in which x[0] stays first. N defaults to the length of x."""
    return np.roll(_to_length(x, N)[::-1], 1)


@time_domain
def circular_convolve(x: Vector, h: Vector, N: Length | None = None) -> Array:
    """y[n] = sum of x[m] h[(n - m) mod N] over m. N defaults to the longer length, and is at most 1024."""
    N = N or max(len(x), len(h))
    require(N <= MAX_TAPS, f"N is {N}, and the limit is {MAX_TAPS}")
    x, h = _to_length(x, N), _to_length(h, N)
    periodic = np.concatenate([h[1:], h])
    return snap(np.convolve(periodic, x, "valid"), np.convolve(abs(periodic), abs(x), "valid"))


@time_domain
def circular_correlate(x: Vector, y: Vector, N: Length | None = None) -> Array:
    """r[l] = sum of x[n] conj(y[(n - l) mod N]) over n, for l = 0, ..., N - 1."""
    N = N or max(len(x), len(y))
    return np.asarray(circular_convolve(x, circular_reverse(y.conj(), N), N))


@formula
def goertzel_states(x: Vector, k: Integer, N: Length | None = None) -> Array:
    """v[0], ..., v[N] of Goertzel's recursion v[n] = x[n] + 2 cos(2 pi k / N) v[n-1] - v[n-2].

    It starts from rest, and x[N] = 0. Then X[k] = v[N] - W_N^k v[N-1].
    """
    x = _to_length(x, N)
    resonator = [1, -2 * twiddle(len(x), k).real, 1]
    return np.asarray(filter_output([1], resonator, x, len(x) + 1))


@formula
def goertzel(x: Vector, k: Integer, N: Length | None = None) -> complex:
    """The DFT bin X[k] = v[N] - W_N^k v[N-1], from the last two of goertzel_states."""
    states = goertzel_states(x, k, N)
    return snap_number(states[-1] - twiddle(len(states) - 1, k) * states[-2], abs(states).max())
