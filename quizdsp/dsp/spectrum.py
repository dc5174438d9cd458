"""Spectrum estimation.

Power spectra, their classical estimators and linear prediction.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from quizdsp.dsp.arguments import Count, Length, Natural, Positive, RealPoints, RealPolynomial, RealTaps, Taps
from quizdsp.dsp.dtft import exponential_sum
from quizdsp.dsp.lattice import step_up
from quizdsp.dsp.limits import MAX_BLOCKS, limit_terms, require
from quizdsp.dsp.noise import TOLERANCE, Array, snap, snap_number, snapped_convolution
from quizdsp.dsp.registry import formula

Method = Literal["bartlett", "welch", "blackman-tukey"]


class _Estimator(NamedTuple):
    """Nominal figures: triangular windows, and half-overlapping segments for Welch's method."""

    width: float  # the resolution df times the segment length or largest lag
    quality: float  # Q / (N df)
    cost_factor: float  # multiplications / (N log2(cost_width / df))
    cost_width: float


_ESTIMATORS = {
    "bartlett": _Estimator(0.9, 1.11, 0.5, 0.9),
    "welch": _Estimator(1.28, 1.39, 1, 5.12),
    "blackman-tukey": _Estimator(0.64, 2.34, 1, 1.28),
}


@formula
def power_spectrum(R: Taps, w: RealPoints) -> Array:
    """S(e^jw) = sum of R[l] exp(-j w l) over all lags, given R[0], R[1], ...; R[-l] = conj(R[l])."""
    require(R[0].imag == 0, "R[0] is a power, so it is real")
    return snap(2 * exponential_sum(R, w).real - R[0].real, abs(R).sum())


@formula
def sample_autocorrelation(x: Taps, scaling: Literal["biased", "unbiased"] = "biased") -> Array:
    """The sum of x[n] conj(x[n - l]) for l = 0, ..., N - 1, over N ("biased") or N - l ("unbiased")."""
    N = len(x)
    sums = snapped_convolution(x, x[::-1].conj())[N - 1 :]
    return sums / (N if scaling == "biased" else N - np.arange(N))


@formula
def periodogram(x: Taps, w: RealPoints) -> Array:
    """|X(e^jw)|^2 / N for a record of N samples."""
    return np.asarray(abs(exponential_sum(x, w)) ** 2 / len(x))


@formula
def segment_count(N: Count, length: Count, overlap: Natural = 0) -> int:
    """How many whole segments, each sharing `overlap` samples with the last, fit in N samples."""
    require(overlap < length <= N, "a segment must be longer than the overlap and fit in the record")
    return (N - overlap) // (length - overlap)


@formula
def welch_estimate(x: Taps, window: RealTaps, overlap: Natural, w: RealPoints) -> Array:
    """The mean of |DTFT of a windowed segment|^2 / sum of window^2, over segments as long as the window."""
    require(window.any(), "the window must not be zero")
    length = len(window)
    count = segment_count(len(x), length, overlap)
    require(count <= MAX_BLOCKS, f"that makes {count} segments, and the limit is {MAX_BLOCKS}")
    limit_terms(count * length * w.size)
    segments = np.lib.stride_tricks.sliding_window_view(x, length)[:: length - overlap]
    total = sum(abs(exponential_sum(segment * window, w)) ** 2 for segment in segments)
    return np.asarray(total / (count * (window**2).sum()))


@formula
def bartlett_estimate(x: Taps, length: Length, w: RealPoints) -> Array:
    """The mean periodogram of the whole, non-overlapping segments of a given length."""
    return welch_estimate(x, np.ones(length), 0, w)


@formula
def blackman_tukey_estimate(x: Taps, lag_window: RealTaps, w: RealPoints) -> Array:
    """The power spectrum of the biased sample autocorrelation times a window given for lags 0, 1, ..."""
    require(len(lag_window) <= len(x), "the lag window is longer than the record")
    return power_spectrum(sample_autocorrelation(x)[: len(lag_window)] * lag_window, w)


@formula
def estimator_length(method: Method, df: Positive) -> float:
    """The segment length or largest lag M for a resolution of df cycles per sample, not rounded.

    It is 0.9 / df for "bartlett", 1.28 / df for "welch" and 0.64 / df for "blackman-tukey".
    """
    require(df <= 0.5, "df is in cycles per sample, so it is at most 0.5")
    return _ESTIMATORS[method].width / df


@formula
def estimator_quality(method: Method, N: Count, df: Positive) -> float:
    """Q = mean^2 / variance: 1.11 ("bartlett"), 1.39 ("welch") or 2.34 ("blackman-tukey") times N df."""
    _require_record(method, N, df)
    return _ESTIMATORS[method].quality * N * df


@formula
def estimator_cost(method: Method, N: Count, df: Positive) -> float:
    """Complex multiplications for a record of N samples, with radix-2 FFTs.

    "bartlett" takes (N/2) log2(0.9/df), "welch" N log2(5.12/df) and "blackman-tukey" N log2(1.28/df).
    """
    _require_record(method, N, df)
    estimator = _ESTIMATORS[method]
    # Rounded so that a ratio that is a power of two on paper gives a whole count.
    return estimator.cost_factor * N * round(math.log2(estimator.cost_width / df), 12)


def _require_record(method: Method, N: int, df: float) -> None:
    require(estimator_length(method, df) <= N + TOLERANCE, "the record is too short for that resolution")


@formula
def levinson(R: RealPolynomial) -> tuple[Array, float, Array]:
    """[a, error, K] of the linear predictor for R[0], ..., R[p], by the Levinson-Durbin recursion.

    a = [1, a_1, ..., a_p] solves the Yule-Walker equations, error is the power of the prediction error, and K
    lists the reflection coefficients.
    """
    a, error, reflections = np.ones(1), float(R[0]), []
    for order in range(1, len(R)):
        require(error > 0, "the autocorrelation is not positive definite")
        reflection = -snap_number(float(a @ R[order:0:-1]), R[0]).real / error
        a, error = step_up(a, reflection), error * snap_number(1 - reflection**2, 1).real
        reflections.append(reflection)
    require(error >= 0, "the autocorrelation is not positive definite")
    return a, error, np.array(reflections)
