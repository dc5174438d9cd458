"""Fourier transforms found numerically, from the defining sum or integral."""

from itertools import pairwise

import numpy as np
from scipy import ndimage
from scipy.optimize import brentq

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_SAMPLES = 4096
_INDICES = np.arange(-_SAMPLES // 2, _SAMPLES // 2)
_TAPER = np.exp(-0.5 * (16 * _INDICES / _SAMPLES) ** 2)


def integral(f, edges, panels=64):
    """Gaussian quadrature of a function that is smooth between the edges."""
    cuts = np.concatenate(
        [np.linspace(a, b, panels, endpoint=False) for a, b in pairwise(edges)] + [edges[-1:]]
    )
    half = np.diff(cuts)[:, None] / 2
    return np.sum(half * _WEIGHTS * f(cuts[:-1, None] + half * (1 + _NODES)))


def ctft(x, edges):
    """The transform of a signal that is smooth between the edges and negligible beyond them."""
    return lambda Omega: integral(lambda t: x(t) * np.exp(-1j * Omega * t), edges, panels=128)


def dtft(samples, start=0):
    n = start + np.arange(len(samples))
    return lambda w: np.exp(-1j * np.multiply.outer(w, n)) @ np.asarray(samples)


def inverse_dtft(X, n):
    """Exact for a short sequence, and as near as its tail is small for a long one."""
    w = np.linspace(-np.pi, np.pi, 512, endpoint=False)
    return np.exp(1j * np.multiply.outer(n, w)) @ X(w) / len(w)


def tapered_spectrum(x, step=1):
    """The transform of an endless band-limited signal, true away from its jumps and corners."""
    t = step * _INDICES
    tapered = x(t) * _TAPER
    return lambda Omega: step * np.sum(tapered * np.exp(-1j * Omega * t))


def spectral_lines(x, step=1):
    """The positions and weights of the impulses in a spectrum, up to a frequency of pi / step.

    A taper spreads each impulse into a narrow lobe, whose centre and area are measured.
    """
    spectrum = step * np.fft.fftshift(np.fft.fft(np.fft.ifftshift(x(step * _INDICES) * _TAPER)))
    spacing = 2 * np.pi / (step * _SAMPLES)
    size = abs(spectrum)
    lobes = [lobe for (lobe,) in ndimage.find_objects(ndimage.label(size > 1e-10 * size.max())[0])]
    positions = [spacing * np.average(_INDICES[lobe], weights=size[lobe]) for lobe in lobes]
    return np.array(positions), np.array([spacing * spectrum[lobe].sum() for lobe in lobes])


def line_weight(x, frequency, step=1):
    positions, weights = spectral_lines(x, step)
    return weights[np.isclose(positions, frequency)].sum()


def sinc_pulse(edge):
    """sin(edge t) / (pi t)."""
    return lambda t: edge / np.pi * np.sinc(edge * t / np.pi)


def first_null(f, limit):
    """The first sign change of a real function on (0, limit)."""
    grid = np.geomspace(limit / 500, limit, 40)
    return next(brentq(f, a, b) for a, b in pairwise(grid) if f(a) * f(b) <= 0)
