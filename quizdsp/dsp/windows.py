"""Windows.

Symmetric windows over n = 0, ..., length - 1, and the nominal figures that tables give for them.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from quizdsp.dsp.arguments import BandEdge, Count, Length, Positive, Real, RealPoints
from quizdsp.dsp.limits import require
from quizdsp.dsp.noise import Array, ceiling, snap
from quizdsp.dsp.registry import formula

WindowName = Literal["rectangular", "bartlett", "hann", "hamming", "blackman"]
TabulatedName = Literal["rectangular", "hann", "hamming", "blackman"]


class _CosineWindow(NamedTuple):
    weights: tuple[float, ...]
    main_lobe: int  # times pi / length
    side_lobe_db: int
    transition: float  # times 1 / (length - 1), in cycles per sample
    attenuation_db: int


_COSINE_WINDOWS = {
    "rectangular": _CosineWindow((1,), 4, -13, 0.9, 21),
    "hann": _CosineWindow((0.5, 0.5), 8, -32, 3.1, 44),
    "hamming": _CosineWindow((0.54, 0.46), 8, -43, 3.3, 53),
    "blackman": _CosineWindow((0.42, 0.5, 0.08), 12, -58, 5.5, 75),
}


def _positions(length: int) -> Array:
    """-1 to 1 in equal steps, exactly symmetric."""
    return np.arange(1 - length, length, 2) / max(length - 1, 1)


@formula
def window(name: WindowName, length: Length) -> Array:
    """The samples of a "rectangular", "bartlett", "hann", "hamming" or "blackman" window.

    With c = cos(2 pi n / (length - 1)): Hann is 0.5 - 0.5 c, Hamming 0.54 - 0.46 c, and Blackman
    0.42 - 0.5 c + 0.08 cos(4 pi n / (length - 1)). Bartlett is a triangle with zero ends.
    """
    x = _positions(length)
    if name == "bartlett":
        return np.asarray(1 - abs(x))
    weights = _COSINE_WINDOWS[name].weights
    return snap(sum(weight * np.cos(k * np.pi * x) for k, weight in enumerate(weights)), 1)


@formula
def bessel_i0(x: RealPoints) -> Array:
    """The modified Bessel function I0(x) = sum of ((x/2)^k / k!)^2 over k >= 0."""
    return np.i0(x)


@formula
def kaiser_window(length: Length, beta: Real) -> Array:
    """I0(beta sqrt(1 - ((n - c)/c)^2)) / I0(beta), with c = (length - 1)/2."""
    require(beta >= 0, "beta must not be negative")
    return np.asarray(np.i0(beta * np.sqrt(1 - _positions(length) ** 2)) / np.i0(beta))


@formula
def kaiser_beta(attenuation_db: Positive) -> float:
    """Kaiser's beta for an attenuation of A dB.

    It is 0.1102 (A - 8.7) above 50 dB, 0.5842 (A - 21)^0.4 + 0.07886 (A - 21) from 21 dB, and 0 below.
    """
    if attenuation_db > 50:
        return 0.1102 * (attenuation_db - 8.7)
    excess = max(attenuation_db - 21, 0)
    return 0.5842 * math.pow(excess, 0.4) + 0.07886 * excess


@formula
def kaiser_length(attenuation_db: Positive, dw: BandEdge) -> int:
    """The taps for A dB and a transition of dw rad/sample, by Kaiser: ceil((A - 7.95)/(2.285 dw)) + 1."""
    require(attenuation_db >= 8, "Kaiser's estimate needs an attenuation of at least 8 dB")
    return ceiling((attenuation_db - 7.95) / (2.285 * dw)) + 1


@formula
def window_main_lobe(name: TabulatedName, length: Count) -> float:
    """The nominal null-to-null width: 4 (rectangular), 8 (Hann, Hamming) or 12 (Blackman) pi / length."""
    return _COSINE_WINDOWS[name].main_lobe * math.pi / length


@formula
def window_side_lobe(name: TabulatedName) -> int:
    """The nominal peak side lobe in dB: -13 (rectangular), -32 (Hann), -43 (Hamming), -58 (Blackman)."""
    return _COSINE_WINDOWS[name].side_lobe_db


@formula
def window_attenuation(name: TabulatedName) -> int:
    """The nominal stop-band attenuation in dB: 21 (rectangular), 44 (Hann), 53 (Hamming), 75 (Blackman)."""
    return _COSINE_WINDOWS[name].attenuation_db


@formula
def window_transition(name: TabulatedName) -> float:
    """c in the transition width df = c / (length - 1): 0.9 (rectangular), 3.1, 3.3 or 5.5 (Blackman)."""
    return _COSINE_WINDOWS[name].transition


@formula
def window_length(name: TabulatedName, df: Positive) -> int:
    """ceil(c / df) + 1, the fewest taps for a transition of df cycles per sample; see window_transition."""
    require(df < 0.5, "df is in cycles per sample, so it is below 0.5")
    return ceiling(window_transition(name) / df) + 1
