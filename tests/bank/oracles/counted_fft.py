"""A recursive radix-2 FFT that records what it does, so that oracles can count instead of quoting."""

from collections import defaultdict
from functools import cache
from itertools import count
from types import SimpleNamespace

import numpy as np


@cache
def traced_fft(size):
    """The order in which samples are read and each stage's twiddle factors, from a checked transform."""
    x = np.random.default_rng(size).normal(size=size)
    order, twiddles = [], defaultdict(list)

    def transform(indices):
        if len(indices) == 1:
            order.extend(indices)
            return x[indices], 0
        (even, depth), (odd, _) = transform(indices[::2]), transform(indices[1::2])
        factors = np.exp(-2j * np.pi * np.arange(len(odd)) / len(indices))
        twiddles[depth + 1].extend(factors)
        product = factors * odd
        return np.concatenate([even + product, even - product]), depth + 1

    spectrum, stages = transform(np.arange(size))
    np.testing.assert_allclose(spectrum, np.fft.fft(x), atol=1e-8)
    multiplications = sum(map(len, twiddles.values()))
    return SimpleNamespace(order=order, twiddles=twiddles, stages=stages, multiplications=multiplications)


def least_radix_2_size(is_enough):
    return next(2**bits for bits in count() if is_enough(2**bits))


def direct_multiplications(size):
    """One for each entry of the DFT matrix."""
    return np.broadcast(np.arange(size)[:, None], np.arange(size)).size
