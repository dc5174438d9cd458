"""Equiripple FIR design"""

import math

import numpy as np

from quizdsp.dsp.arguments import Length, RealVector
from quizdsp.dsp.limits import DspError, require
from quizdsp.dsp.noise import Array
from quizdsp.dsp.registry import formula

_MOST_TAPS = 129
_POINTS_PER_COSINE = 24
_MOST_EXCHANGES = 60


@formula
def equiripple(length: Length, edges: RealVector, gains: RealVector, weights: RealVector) -> Array:
    """The symmetric taps with the least greatest weighted error, by the Remez exchange (Parks-McClellan).

    `edges` lists the start and end of each band in rad/sample; `gains` and `weights` have one item a band.
    """
    require(3 <= length <= _MOST_TAPS, f"the length must be from 3 to {_MOST_TAPS}")
    require(
        len(edges) == 2 * len(gains) == 2 * len(weights), "each band needs two edges, a gain and a weight"
    )
    require((np.diff([-1e-9, *edges, math.pi + 1e-9]) > 0).all(), "edges must rise within [0, pi]")
    require((weights > 0).all(), "weights must be positive")
    count = (length + 1) // 2
    bands = edges.reshape(-1, 2)
    step = np.diff(bands).sum() / (_POINTS_PER_COSINE * count)
    grids = [np.linspace(low, high, 2 + int((high - low) / step)) for low, high in bands]
    sizes = [len(grid) for grid in grids]
    w, wanted, weight = np.concatenate(grids), np.repeat(gains, sizes), np.repeat(weights, sizes)
    if length % 2 == 0 and w[-1] > math.pi - 1e-6:
        require(wanted[-1] == 0, "an even length forces a zero at pi")
        w, wanted, weight = w[:-1], wanted[:-1], weight[:-1]
    cosines = np.cos(np.outer(w, np.arange(count) + (1 - length % 2) / 2))
    half = _minimax(cosines * weight[:, None], wanted * weight) / 2
    return np.concatenate([half[:0:-1], [2 * half[0]], half[1:]] if length % 2 else [half[::-1], half])


def _minimax(basis: Array, target: Array) -> Array:
    """Level the error at a set of points, then move the points to its peaks, until they stay."""
    count = basis.shape[1] + 1
    points = np.linspace(0, len(target) - 1, count).round().astype(int).tolist()
    for _ in range(_MOST_EXCHANGES):
        system = np.column_stack([basis[points], (-1.0) ** np.arange(count)])
        solution: Array = np.linalg.solve(system, target[points])[:-1]
        peaks = _alternating_peaks(target - basis @ solution, count)
        if peaks == points:
            return solution
        require(len(peaks) == count, "the exchange lost its alternation; try fewer taps")
        points = peaks
    raise DspError("the exchange does not settle; try fewer taps")


def _alternating_peaks(error: Array, count: int) -> list[int]:
    """The largest error of each run of one sign, less the smallest until `count` are left."""
    size = abs(error)
    runs = np.split(np.arange(len(error)), np.flatnonzero(np.diff(error > 0)) + 1)
    peaks = [int(run[size[run].argmax()]) for run in runs]
    while len(peaks) > count:
        least = int(size[peaks].argmin())
        if len(peaks) == count + 1 or least in (0, len(peaks) - 1):
            peaks.pop(0 if size[peaks[0]] < size[peaks[-1]] else -1)
        else:
            start = least - 1 if size[peaks[least - 1]] < size[peaks[least + 1]] else least
            del peaks[start : start + 2]
    return peaks
