"""Block convolution by overlap-add and overlap-save."""

import math

import numpy as np

from quizdsp.dsp.arguments import Count, Length, Taps, Vector
from quizdsp.dsp.dft import circular_convolve
from quizdsp.dsp.limits import MAX_BLOCKS, limit_samples, require
from quizdsp.dsp.noise import Array, snapped_convolution
from quizdsp.dsp.polynomials import padded
from quizdsp.dsp.registry import formula


def _cut(x: Array, length: int, step: int, count: int) -> tuple[Array, ...]:
    require(count <= MAX_BLOCKS, f"that makes {count} blocks, and the limit is {MAX_BLOCKS}")
    limit_samples(count * length)
    return tuple(padded(x[start : start + length], length) for start in range(0, count * step, step))


@formula
def split_blocks(x: Vector, length: Length) -> tuple[Array, ...]:
    """x cut into consecutive blocks of a given length, the last padded with zeros."""
    return _cut(x, length, length, math.ceil(len(x) / length))


@formula
def overlap_add_blocks(x: Vector, h: Taps, length: Length) -> tuple[Array, ...]:
    """Each of split_blocks(x, length) convolved with h. Block i is added to the output from n = i length."""
    limit_samples(math.ceil(len(x) / length) * (length + len(h) - 1))
    return tuple(snapped_convolution(block, h) for block in split_blocks(x, length))


@formula
def overlap_save_count(samples: Count, taps: Count, N: Count) -> int:
    """How many N-point blocks give the whole convolution: ceil((samples + taps - 1) / (N - taps + 1))."""
    require(taps <= N, "the blocks must be at least as long as the filter")
    return -(-(samples + taps - 1) // (N - taps + 1))


@formula
def overlap_save_inputs(x: Vector, taps: Length, N: Length) -> tuple[Array, ...]:
    """The N-point input blocks of overlap-save, enough for the whole convolution.

    The first starts with taps - 1 zeros, and each later one with the last taps - 1 samples of the one before.
    """
    count = overlap_save_count(len(x), taps, N)
    return _cut(np.concatenate([np.zeros(taps - 1), x]), N, N - taps + 1, count)


@formula
def overlap_save_blocks(x: Vector, h: Taps, N: Length) -> tuple[Array, ...]:
    """Each of overlap_save_inputs circularly convolved with h, before len(h) - 1 samples are discarded."""
    return tuple(circular_convolve(block, h) for block in overlap_save_inputs(x, len(h), N))
