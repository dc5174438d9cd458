"""Frequency transformations.

They start from a low-pass prototype, in s or in z^-1. Results have a[0] = 1.
"""

import math
from collections.abc import Sequence

from quizdsp.dsp.arguments import BandEdge, Denominator, Polynomial, Positive, System
from quizdsp.dsp.limits import require
from quizdsp.dsp.noise import Array, snap_number
from quizdsp.dsp.polynomials import without_leading_zeros
from quizdsp.dsp.registry import formula
from quizdsp.dsp.substitution import monic, substitute


def _in_s(b: Array, a: Array, top: Sequence[float], bottom: Sequence[float]) -> System:
    b, a = substitute(without_leading_zeros(b)[::-1], a[::-1], top, bottom)
    return monic(without_leading_zeros(b), without_leading_zeros(a))


def _in_z(b: Array, a: Array, sign: int, bottom: Sequence[float]) -> System:
    """Every digital transformation is an all-pass function, so its denominator and a sign define it."""
    return monic(*substitute(b, a, [sign * coefficient for coefficient in reversed(bottom)], bottom))


def _bandwidth(low: float, high: float) -> float:
    require(low < high, "the lower edge must be below the upper one")
    return high - low


def _centre_cosine(low: float, high: float) -> float:
    return snap_number(math.cos((high + low) / 2), 1).real / math.cos(_bandwidth(low, high) / 2)


@formula
def analog_to_lowpass(b: Polynomial, a: Denominator, edge: Positive, new_edge: Positive) -> System:
    """[b, a] after s -> (edge / new_edge) s, where edge is the prototype's."""
    return _in_s(b, a, [1, 0], [0, new_edge / edge])


@formula
def analog_to_highpass(b: Polynomial, a: Denominator, edge: Positive, new_edge: Positive) -> System:
    """[b, a] after s -> edge new_edge / s, where edge is the prototype's."""
    return _in_s(b, a, [0, edge * new_edge], [1, 0])


@formula
def analog_to_bandpass(
    b: Polynomial, a: Denominator, edge: Positive, low: Positive, high: Positive
) -> System:
    """[b, a] after s -> edge (s^2 + low high) / (s (high - low)), where edge is the prototype's."""
    return _in_s(b, a, [1, 0, low * high], [0, _bandwidth(low, high) / edge, 0])


@formula
def analog_to_bandstop(
    b: Polynomial, a: Denominator, edge: Positive, low: Positive, high: Positive
) -> System:
    """[b, a] after s -> edge s (high - low) / (s^2 + low high), where edge is the prototype's."""
    return _in_s(b, a, [0, edge * _bandwidth(low, high), 0], [1, 0, low * high])


@formula
def lowpass_parameter(edge: BandEdge, new_edge: BandEdge) -> float:
    """a = sin((edge - new_edge)/2) / sin((edge + new_edge)/2), for z^-1 -> (z^-1 - a) / (1 - a z^-1)."""
    return snap_number(math.sin((edge - new_edge) / 2), edge).real / math.sin((edge + new_edge) / 2)


@formula
def highpass_parameter(edge: BandEdge, new_edge: BandEdge) -> float:
    """a = -cos((edge + new_edge)/2) / cos((edge - new_edge)/2), for z^-1 -> -(z^-1 + a) / (1 + a z^-1)."""
    return -snap_number(math.cos((edge + new_edge) / 2), 1).real / math.cos((edge - new_edge) / 2)


@formula
def bandpass_parameters(edge: BandEdge, low: BandEdge, high: BandEdge) -> tuple[float, float]:
    """[a1, a2] for z^-1 -> -(z^-2 - a1 z^-1 + a2) / (a2 z^-2 - a1 z^-1 + 1).

    a1 = 2 alpha K / (K + 1) and a2 = (K - 1) / (K + 1), where K = cot((high - low)/2) tan(edge/2) and
    alpha = cos((high + low)/2) / cos((high - low)/2).
    """
    K = math.tan(edge / 2) / math.tan(_bandwidth(low, high) / 2)
    return 2 * _centre_cosine(low, high) * K / (K + 1), snap_number(K - 1, 1).real / (K + 1)


@formula
def bandstop_parameters(edge: BandEdge, low: BandEdge, high: BandEdge) -> tuple[float, float]:
    """[a1, a2] for z^-1 -> (z^-2 - a1 z^-1 + a2) / (a2 z^-2 - a1 z^-1 + 1).

    a1 = 2 alpha / (K + 1) and a2 = (1 - K) / (1 + K), where K = tan((high - low)/2) tan(edge/2) and
    alpha = cos((high + low)/2) / cos((high - low)/2).
    """
    K = math.tan(edge / 2) * math.tan(_bandwidth(low, high) / 2)
    return 2 * _centre_cosine(low, high) / (K + 1), snap_number(1 - K, 1).real / (K + 1)


@formula
def digital_to_lowpass(b: Polynomial, a: Denominator, edge: BandEdge, new_edge: BandEdge) -> System:
    """[b, a] of the low-pass filter with its edge moved to new_edge; see lowpass_parameter."""
    return _in_z(b, a, 1, [1, -lowpass_parameter(edge, new_edge)])


@formula
def digital_to_highpass(b: Polynomial, a: Denominator, edge: BandEdge, new_edge: BandEdge) -> System:
    """[b, a] of the high-pass filter with its edge at new_edge; see highpass_parameter."""
    return _in_z(b, a, -1, [1, highpass_parameter(edge, new_edge)])


@formula
def digital_to_bandpass(
    b: Polynomial, a: Denominator, edge: BandEdge, low: BandEdge, high: BandEdge
) -> System:
    """[b, a] of the filter that passes low to high; see bandpass_parameters."""
    a1, a2 = bandpass_parameters(edge, low, high)
    return _in_z(b, a, -1, [1, -a1, a2])


@formula
def digital_to_bandstop(
    b: Polynomial, a: Denominator, edge: BandEdge, low: BandEdge, high: BandEdge
) -> System:
    """[b, a] of the filter that stops low to high; see bandstop_parameters."""
    a1, a2 = bandstop_parameters(edge, low, high)
    return _in_z(b, a, 1, [1, -a1, a2])
