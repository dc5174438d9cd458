"""FIR design.

By windows and by frequency sampling. Band edges are in rad/sample.
"""

from typing import Literal

import numpy as np

from quizdsp.dsp.arguments import BandEdge, Length, RealPoints, RealVector
from quizdsp.dsp.dft import idft
from quizdsp.dsp.limits import require
from quizdsp.dsp.noise import Array, snap
from quizdsp.dsp.registry import formula


@formula
def ideal_lowpass(cutoff: BandEdge, n: RealPoints) -> Array:
    """hd[n] = sin(cutoff n) / (pi n), and cutoff / pi at n = 0. n may be a half-integer or a list."""
    return snap(cutoff / np.pi * np.sinc(cutoff / np.pi * n), cutoff)


@formula
def ideal_highpass(cutoff: BandEdge, n: RealPoints) -> Array:
    """hd[n] = sinc(n) - sin(cutoff n) / (pi n), and 1 - cutoff / pi at n = 0."""
    return snap(np.sinc(n) - ideal_lowpass(cutoff, n), 1)


@formula
def ideal_bandpass(low: BandEdge, high: BandEdge, n: RealPoints) -> Array:
    """hd[n] = (sin(high n) - sin(low n)) / (pi n), and (high - low) / pi at n = 0."""
    require(low < high, "the lower edge must be below the upper one")
    return snap(ideal_lowpass(high, n) - ideal_lowpass(low, n), high)


@formula
def ideal_bandstop(low: BandEdge, high: BandEdge, n: RealPoints) -> Array:
    """hd[n] = sinc(n) - (sin(high n) - sin(low n)) / (pi n), and 1 - (high - low) / pi at n = 0."""
    return snap(np.sinc(n) - ideal_bandpass(low, high, n), 1)


@formula
def ideal_differentiator(n: RealPoints) -> Array:
    """hd[n] of H = j w: cos(pi n) / n - sin(pi n) / (pi n^2), and 0 at n = 0."""
    return snap((np.cos(np.pi * n) - np.sinc(n)) / np.where(n, n, 1), 1)


@formula
def ideal_hilbert(n: RealPoints) -> Array:
    """hd[n] of H = -j sign(w): (1 - cos(pi n)) / (pi n), and 0 at n = 0."""
    return snap(np.sin(np.pi * n / 2) * np.sinc(n / 2), 1)


_IDEAL_RESPONSES = {
    "lowpass": ideal_lowpass,
    "highpass": ideal_highpass,
    "bandpass": ideal_bandpass,
    "bandstop": ideal_bandstop,
}


@formula
def window_design(
    band: Literal["lowpass", "highpass", "bandpass", "bandstop"], edges: RealPoints, window: RealVector
) -> Array:
    """h[n] = hd[n - (M-1)/2] w[n] for n = 0, ..., M - 1, with no rescaling of the gain.

    band is "lowpass" or "highpass" with one edge, or "bandpass" or "bandstop" with a list of two. The window
    is a list of M samples, such as window("hann", 7).
    """
    needed = 2 if band.startswith("band") else 1
    require(edges.size == needed, f"a {band} filter has {needed} edge(s), not {edges.size}")
    require(len(window) % 2 or band in ("lowpass", "bandpass"), f"a {band} filter needs an odd length")
    n = np.arange(len(window)) - (len(window) - 1) / 2
    return snap(_IDEAL_RESPONSES[band](*edges.ravel(), n) * window)


@formula
def linear_phase_samples(amplitudes: RealVector, M: Length) -> Array:
    """All M samples H[k] = Hr[k] exp(-j pi k (M-1)/M) of a symmetric filter with M taps.

    amplitudes lists Hr(2 pi k / M) for k = 0, ..., floor((M-1)/2). The rest follow from
    H[M-k] = conj(H[k]), and H[M/2] = 0 for even M.
    """
    needed = (M + 1) // 2
    if M % 2 == 0 and len(amplitudes) == needed + 1:
        require(amplitudes[-1] == 0, "a symmetric filter of even length has Hr(pi) = 0")
        amplitudes = amplitudes[:-1]
    require(len(amplitudes) == needed, f"{M} taps take {needed} amplitudes, not {len(amplitudes)}")
    k = np.arange(needed)
    lower = amplitudes * (-1.0) ** k * np.exp(1j * np.pi * k / M)
    return snap(np.concatenate([lower, np.zeros(1 - M % 2), lower[:0:-1].conj()]))


@formula
def frequency_sampling_design(amplitudes: RealVector, M: Length) -> Array:
    """The M symmetric taps whose amplitude at w = 2 pi k / M is amplitudes[k], k = 0, ..., floor((M-1)/2)."""
    return idft(linear_phase_samples(amplitudes, M))
