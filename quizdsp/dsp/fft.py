"""The radix-2 FFT.

Stages count from 1, and operation counts include the trivial twiddles.
"""

from typing import Literal

import numpy as np

from quizdsp.dsp.arguments import Count, Natural, Number, PowerOfTwo, Taps
from quizdsp.dsp.limits import limit_samples, require
from quizdsp.dsp.noise import Array, snap, snap_number
from quizdsp.dsp.registry import formula

Decimation = Literal["time", "frequency"]


@formula
def butterfly(A: Number, B: Number, W: Number) -> tuple[complex, complex]:
    """The decimation-in-time butterfly: [A + W B, A - W B]."""
    scale = abs(A) + abs(W * B)
    return snap_number(A + W * B, scale), snap_number(A - W * B, scale)


@formula
def dif_butterfly(A: Number, B: Number, W: Number) -> tuple[complex, complex]:
    """The decimation-in-frequency butterfly: [A + B, (A - B) W]."""
    total, difference = butterfly(A, B, 1)
    return total, snap_number(difference * W)


@formula
def fft_stage_count(N: PowerOfTwo) -> int:
    """log2(N), the number of butterfly stages."""
    return N.bit_length() - 1


@formula
def bit_reverse(index: Natural, N: PowerOfTwo) -> int:
    """The index whose log2(N) bits are those of this one in reverse."""
    require(index < N, f"the index must be below N = {N}")
    return int(f"{index:0{fft_stage_count(N)}b}"[::-1], 2)


@formula
def bit_reversed_order(N: PowerOfTwo) -> Array:
    """The index of the sample at each input of a decimation-in-time FFT: [0, 2, 1, 3] for N = 4."""
    limit_samples(N)
    return np.arange(N).reshape([2] * fft_stage_count(N)).transpose().ravel()


@formula
def stage_twiddle_exponents(N: PowerOfTwo, stage: Count, decimation: Decimation = "time") -> Array:
    """The distinct exponents of W_N in a stage: l N / 2^stage for l below 2^(stage - 1).

    Decimation in frequency meets the same sets in the opposite order.
    """
    limit_samples(N)
    stages = fft_stage_count(N)
    require(stage <= stages, f"an FFT of {N} points has only {stages} stages")
    return np.arange(0, N // 2, N >> stage if decimation == "time" else 1 << (stage - 1))


@formula
def fft_stages(x: Taps, decimation: Decimation = "time") -> tuple[Array, ...]:
    """The log2(N) + 1 columns of node values of an in-place FFT: its inputs, then each stage's outputs.

    In time, column 0 is x in bit-reversed order and the last is X. In frequency, column 0 is x and the last
    is X in bit-reversed order.
    """
    N = len(x)
    columns = [x[bit_reversed_order(N)] if decimation == "time" else x]
    for stage in range(1, fft_stage_count(N) + 1):
        twiddles = np.exp(-2j * np.pi * stage_twiddle_exponents(N, stage, decimation) / N)
        upper, lower = columns[-1].reshape(-1, 2, len(twiddles)).swapaxes(0, 1)
        if decimation == "time":
            outputs = [upper + twiddles * lower, upper - twiddles * lower]
        else:
            outputs = [upper + lower, (upper - lower) * twiddles]
        columns.append(snap(np.hstack(outputs).ravel(), abs(x).sum()))
    return tuple(columns)


@formula
def fft_multiplications(N: PowerOfTwo) -> int:
    """(N/2) log2(N) complex multiplications, one for each butterfly."""
    return N // 2 * fft_stage_count(N)


@formula
def fft_additions(N: PowerOfTwo) -> int:
    """N log2(N) complex additions."""
    return N * fft_stage_count(N)


@formula
def fft_speed_up(N: PowerOfTwo) -> float:
    """2 N / log2(N): the direct DFT's N^2 multiplications over the FFT's."""
    return 2 * N / fft_stage_count(N)
