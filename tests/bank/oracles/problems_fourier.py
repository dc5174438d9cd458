from fractions import Fraction
from itertools import count

import numpy as np
from scipy import linalg

from tests.bank.oracle import oracle
from tests.bank.oracles.counted_fft import least_radix_2_size, traced_fft
from tests.bank.oracles.transform_integrals import dtft, integral


@oracle("problems/fft-eight-point")
def fft_eight_point(x):
    """After each stage, the lines hold the DFTs of the decimated sequences."""
    order = traced_fft(8).order

    def short_transforms(size):
        return np.concatenate([np.fft.fft(x[start :: 8 // size]) for start in order[::size]])

    return dict(zip(("inputs", "first", "second", "X"), map(short_transforms, (1, 2, 4, 8)), strict=True))


@oracle("problems/spectrum-estimate-plan", rtol=1e-9)
def spectrum_estimate_plan(fs, resolution, percent):
    M = least_radix_2_size(lambda size: 0.9 * fs / size <= resolution)
    K = next(K for K in count(1) if Fraction(1, K) <= (Fraction(percent) / 100) ** 2)
    return {
        "M": M,
        "achieved": 0.9 * np.fft.fftfreq(M, 1 / fs)[1],
        "K": K,
        "duration": sum(M / fs for _ in range(K)),
        "cost": sum(traced_fft(M).multiplications for _ in range(K)),
    }


@oracle("problems/fast-convolution", rtol=1e-9)
def fast_convolution(taps, N, length):
    L = len(np.convolve(np.ones(N), np.ones(taps), "valid"))
    forward = inverse = traced_fft(N).multiplications
    costs = [forward + N + inverse for _ in range(0, length, L)]
    direct = np.convolve(np.ones(length), np.ones(taps)).sum()
    return {
        "L": L,
        "blocks": len(costs),
        "per_block": costs[0],
        "total": sum(costs),
        "saving": direct / sum(costs),
    }


@oracle("problems/linear-and-circular-convolution")
def linear_and_circular_convolution(x, h):
    y = np.convolve(x, h)
    circular = linalg.circulant(x) @ [*h, 0]
    return {"X": np.fft.fft(x), "H": np.fft.fft(h, 4), "circular": circular, "y": y, "errors": [*y[4:], 0, 0]}


@oracle("problems/dtft-properties")
def dtft_properties(half, centre):
    X = dtft([*half, half[1], half[0]], start=centre - 2)
    w, step = np.linspace(0, 3, 7), 1e-6
    return {
        "at_zero": X(0),
        "at_pi": X(np.pi),
        "area": integral(X, [-np.pi, np.pi]),
        "power_area": integral(lambda w: abs(X(w)) ** 2, [-np.pi, np.pi]),
        "delay": next(d for d in range(-5, 6) if np.allclose((np.exp(1j * w * d) * X(w)).imag, 0)),
        "slope": (X(step) - X(-step)) / (2 * step),
    }
